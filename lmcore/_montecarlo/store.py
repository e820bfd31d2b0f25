"""The files of checkpoints and saved results. docs/monte-carlo-format.md specifies them."""

import json
import os
import re
import time
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .._core.warnings import CheckpointWarning, warn
from .block import Block, Span
from .disk import patiently, write_whole
from .manifest import Manifest
from .packing import packed, unpacked
from .shapes import check_manifest

FORMAT, VERSION = "lmcore-montecarlo", 2
_MANIFEST, _FORMER_MANIFEST = "study.json", "study-format-1.json"
_BLOCK_NAME = re.compile(r"block-(\d+)-(\d+)-(\d+)(?:-s([0-9a-f]+))?\.zip")
# A lock is held for one write. After so many seconds, its holder has been killed.
_STALE_LOCK = 10.0

# The files of each design.
Index = dict[int, list[tuple[Span, Path]]]


class Store:
    """A folder that holds one study."""

    def __init__(self, folder: Any) -> None:
        """Touch nothing yet."""
        if not isinstance(folder, str | os.PathLike):
            raise TypeError(f"A checkpoint or a saved result is a folder; got {folder!r}.")
        self.folder = Path(folder).expanduser()

    def manifest(self) -> Manifest | None:
        """Read the study, or give None for a folder that is empty or does not exist."""
        path = self.folder / _MANIFEST
        if not path.exists():
            # Another run may write its study while we look.
            if self.folder.exists() and not self._is_empty() and not path.exists():
                raise FileExistsError(
                    f"{self.folder} exists, and holds no Monte Carlo study. Name a new folder."
                )
            return self.manifest() if path.exists() else None
        try:
            content = json.loads(patiently(path.read_bytes))
            if content["format"] != FORMAT:
                raise KeyError("format")
            if (version := content["version"]) <= VERSION:
                check_manifest(content)
            if version == 1:
                first = Manifest(*(content[name] for name in Manifest._fields[:5]))
                return first._replace(founding=len(first.statistics), unmarked=len(first.designs))
            if version <= VERSION:
                return Manifest(*(content[name] for name in Manifest._fields))
        except (KeyError, TypeError, ValueError, RecursionError) as error:
            raise ValueError(f"{path} is damaged, or not lmcore's ({error!r}).") from None
        raise ValueError(
            f"{path} has format version {version}, and this lmcore reads up to {VERSION}. "
            "Upgrade lmcore."
        )

    def _is_empty(self) -> bool:
        return self.folder.is_dir() and all(
            entry.name.startswith(".") for entry in self.folder.iterdir()
        )

    def create(self) -> None:
        """Make the folder, and find out now whether it can be written."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if not os.access(self.folder, os.W_OK | os.X_OK):
            raise PermissionError(f"The folder {self.folder} cannot be written.")

    def replace_manifest(self, before: Manifest | None, after: Manifest) -> bool:
        """Write the study, unless another run has changed it since it was read."""
        content = {"format": FORMAT, "version": VERSION, **after._asdict()}
        with self._locked():
            if self.manifest() != before:
                return False
            if before and before.cells is None:
                write_whole(self.folder / _FORMER_MANIFEST, (self.folder / _MANIFEST).read_bytes())
            text = json.dumps(content, indent=1, allow_nan=False)
            write_whole(self.folder / _MANIFEST, text.encode())
        return True

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Make a folder as a lock, which is atomic also on the shared disks of a cluster."""
        lock, since, holder = self.folder / ".lock", 0.0, None
        while True:
            with suppress(FileExistsError):
                patiently(lock.mkdir)
                break
            with suppress(FileNotFoundError):
                if (made := patiently(lock.stat).st_mtime_ns) != holder:
                    holder, since = made, time.monotonic()
                elif time.monotonic() - since > _STALE_LOCK:
                    patiently(lock.rmdir)
            time.sleep(0.01)
        try:
            yield
        finally:
            with suppress(FileNotFoundError):
                patiently(lock.rmdir)

    def write_block(self, block: Block, manifest: Manifest) -> None:
        """Write a block."""
        mask = sum(1 << manifest.statistics.index(name) for name in block.tallies)
        which = "" if mask == (1 << manifest.founding) - 1 else f"-s{mask:x}"
        name = f"block-{block.design}-{block.start}-{block.stop}{which}.zip"
        write_whole(self.folder / name, packed(block, manifest))

    def index(self, manifest: Manifest) -> Index:
        """List the blocks."""
        found: Index = {}
        for path in sorted(self.folder.iterdir()):
            if match := _BLOCK_NAME.fullmatch(path.name):
                design, start, stop = map(int, match.groups()[:3])
                mask = int(match[4], 16) if match[4] else (1 << manifest.founding) - 1
                names = tuple(name for k, name in enumerate(manifest.statistics) if mask >> k & 1)
                found.setdefault(design, []).append((Span(design, start, stop, names), path))
        return found

    def blocks(
        self, manifest: Manifest, index: Index, wanted: Span, set_aside: bool = False
    ) -> Iterator[Block]:
        """Read, one by one, disjoint blocks that cover as much of a span as possible."""
        usable = [
            (span, path)
            for span, path in index.get(wanted.design, [])
            if wanted.start <= span.start < span.stop <= wanted.stop
            and (span.stop == wanted.stop or not span.stop % manifest.study["batch_size"])
        ]
        chosen: dict[tuple[Span, Path], list[str]] = {}
        for name in wanted.names:
            for file in _widest_cover([file for file in usable if name in file[0].names]):
                chosen.setdefault(file, []).append(name)
        for (span, path), names in sorted(chosen.items()):
            if block := self.read(manifest, span._replace(names=tuple(names)), path, set_aside):
                yield block

    def read(self, manifest: Manifest, span: Span, path: Path, set_aside: bool) -> Block | None:
        """Read a block, or warn that it is damaged."""
        try:
            block = unpacked(patiently(path.read_bytes), manifest, span.names)
            if block.span != span:
                raise ValueError("it has been renamed")
        except FileNotFoundError:  # it has been set aside
            return None
        except (MemoryError, PermissionError):
            raise
        except Exception as error:  # a damaged archive fails in many ways
            warn(f"{path} is damaged ({error}), and counts as not done.", CheckpointWarning)
            if set_aside:
                with suppress(OSError):
                    path.replace(path.with_name(f"damaged-{path.name}"))
            return None
        return block


def _widest_cover(files: list[tuple[Span, Path]]) -> list[tuple[Span, Path]]:
    """Choose disjoint blocks with the most replications, by dynamic programming."""
    files = sorted(files, key=lambda file: file[0].stop)
    stops, best, before = [span.stop for span, _ in files], [0], []
    for span, _ in files:
        before.append(bisect_right(stops, span.start))
        best.append(max(best[-1], best[before[-1]] + span.stop - span.start))
    chosen, k = [], len(files)
    while k:
        if best[k] == best[k - 1]:
            k -= 1
        else:
            chosen.append(files[k - 1])
            k = before[k - 1]
    return chosen
