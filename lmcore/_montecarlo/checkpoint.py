"""Resume a run from a folder, and add to it."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from .block import Block, Span
from .manifest import DifferentStudy, Manifest, Repeat, united
from .store import Index, Store


class Checkpoint:
    """A folder that is new, or holds the same study, or more or less of it."""

    def __init__(self, folder: Any) -> None:
        """Read what study the folder holds."""
        self._store = Store(folder)
        stored = self._store.manifest()
        self.key = int(stored.study["key"], 16) if stored else None
        self._index: Index | None = None

    def join(self, ours: Manifest, repeat: Repeat | None = None) -> None:
        """Refuse another study, and enter what is new in this one."""
        store, ours = self._store, Manifest(*json.loads(json.dumps(ours)))
        while True:
            stored = store.manifest()
            try:
                joint, self.numbers = united(stored and sampled(store, stored, True), ours, repeat)
            except DifferentStudy as error:
                found = list(dict.fromkeys(error.args))
                more = f"; and {len(found) - 5} more" if len(found) > 5 else ""
                raise ValueError(
                    f"{store.folder} holds a different study: {'; '.join(found[:5])}{more}. "
                    "Name another folder, or delete this one."
                ) from None
            store.create()
            if joint == stored or store.replace_manifest(stored, joint):
                self._manifest = joint
                return

    def blocks(self, wanted: Span) -> Iterator[Block]:
        """Give the blocks that need not be computed again."""
        manifest, own = self._manifest, wanted._replace(design=self.numbers[wanted.design])
        if self._index is None:
            self._index = self._store.index(manifest)
        # In format 1, a trial of less than a batch may stem from other code than the rest.
        if own.design < manifest.unmarked and own.stop < manifest.study["batch_size"]:
            cells = (manifest.cells or [])[own.design].values()
            if any(cell.get("count", 0) > own.stop for cell in cells):
                return
        for block in self._store.blocks(manifest, self._index, own, set_aside=True):
            yield replace(block, design=wanted.design)

    def add(self, block: Block) -> None:
        """Store a finished block."""
        self._store.write_block(replace(block, design=self.numbers[block.design]), self._manifest)


def sampled(store: Store, manifest: Manifest, set_aside: bool = False) -> Manifest:
    """Give a study its first values, which format 1 has in the blocks alone."""
    if manifest.cells is not None:
        return manifest
    index = store.index(manifest)
    firsts = (
        max((file for file in index.get(design, []) if not file[0].start), default=None)
        for design in range(len(manifest.designs))
    )
    blocks = (store.read(manifest, *file, set_aside) for file in firsts if file)
    return manifest.with_samples(filter(None, blocks))
