"""Resume a run from a folder, and add to it."""

from typing import Any

import numpy as np

from .block import Block
from .identity import differences
from .job import Job
from .store import Manifest, Store


class Checkpoint:
    """A folder that is new, or holds the same study."""

    def __init__(self, folder: Any) -> None:
        """Read what study the folder holds."""
        self._store = Store(folder)
        self._stored = self._store.manifest()
        self._unwritten: Manifest | None = None

    @property
    def key(self) -> int | None:
        """The key of the stored study's random numbers."""
        return int(self._stored.study["key"], 16) if self._stored else None

    def resume(self, manifest: Manifest, jobs: list[Job] | None) -> list[Block]:
        """Refuse another study, and give the blocks that need not be computed again."""
        stored, blocks = self._stored, []
        if stored:
            found = list(differences(stored.study, manifest.study))
            if not found:
                blocks = self._store.blocks(manifest)
                found = _changed_values(blocks, jobs) if jobs else []
            if found:
                more = f"; and {len(found) - 5} more" if len(found) > 5 else ""
                raise ValueError(
                    f"{self._store.folder} holds a different study: {'; '.join(found[:5])}{more}. "
                    "Name another folder, or delete this one."
                )
        self._store.create()
        # The manifest waits for the first block, so a study that fails at once leaves no claim.
        if not stored or stored.replications < manifest.replications:
            self._unwritten = manifest
        return blocks

    def add(self, block: Block) -> None:
        """Store a finished block."""
        if self._unwritten:
            self._store.write_manifest(self._unwritten)
            self._unwritten = None
        self._store.write_block(block)


def _changed_values(blocks: list[Block], jobs: list[Job]) -> list[str]:
    """Repeat one batch. That notices what no description can, such as a change in a helper."""
    stored = next((block for block in blocks if block.sample), None)
    if stored is None:
        return []
    job, found = jobs[stored.design], []
    fresh = job.run(0, min(stored.stop, job.batch_size))[0]
    for name, fields in stored.sample.items():
        for field, values in fields.items():
            again = fresh.sample[name].get(field, np.full(values.size, np.nan))
            # Other instruction sets round differently.
            slack = 1e-6 * np.fmax.reduce(abs(values), initial=0)
            if not np.allclose(values, again, rtol=0, atol=slack, equal_nan=True):
                found.append(
                    f"the first values of {field} of {name!r} are not the same, so something that "
                    "the functions use has changed, or they have random numbers other than rng"
                )
                break
    return found
