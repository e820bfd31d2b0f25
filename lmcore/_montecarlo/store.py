"""Checkpoints and saved results. docs/monte-carlo-format.md specifies the format."""

import io
import json
import os
import re
import uuid
import zipfile
import zlib
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.warnings import CheckpointWarning, warn
from .block import Block
from .tally import Failures, Summary, Tally, binary_fraction

FORMAT, VERSION = "lmcore-montecarlo", 1
_MANIFEST = "study.json"
_BLOCK_NAME = re.compile(r"block-(\d+)-(\d+)-(\d+)\.zip")
_UNFINISHED = ".partial"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError)


@public_in("lmcore.stored")
class Manifest(NamedTuple):
    """What a study is."""

    study: dict[str, Any]  # all that its numbers depend on
    designs: list[dict[str, Any]]  # the grid, as tables show it
    parameters: dict[str, Any]  # the other arguments of the process, likewise
    statistics: list[str]
    replications: int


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
            if self.folder.exists() and not self._is_empty():
                raise FileExistsError(
                    f"{self.folder} exists, and holds no Monte Carlo study. Name a new folder."
                )
            return None
        try:
            content = json.loads(path.read_bytes())
            if content["format"] != FORMAT:
                raise KeyError("format")
            if (version := content["version"]) <= VERSION:
                return Manifest(*(content[name] for name in Manifest._fields))
        except _DAMAGE as error:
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

    def write_manifest(self, manifest: Manifest) -> None:
        """Write the study."""
        content = {"format": FORMAT, "version": VERSION, **manifest._asdict()}
        self._write(_MANIFEST, json.dumps(content, indent=1, allow_nan=False).encode())

    def write_block(self, block: Block) -> None:
        """Write a block."""
        self._write(f"block-{block.design}-{block.start}-{block.stop}.zip", _packed(block))

    def blocks(self, manifest: Manifest) -> list[Block]:
        """Read disjoint blocks that a run of the manifest's length can use, the longest first."""
        spans = []
        for path in self.folder.iterdir():
            if match := _BLOCK_NAME.fullmatch(path.name):
                design, start, stop = map(int, match.groups())
                whole = stop < manifest.replications and not stop % manifest.study["batch_size"]
                if (whole or stop == manifest.replications) and design < len(manifest.designs):
                    spans.append((design, start, -stop, path))
        blocks: list[Block] = []
        for design, start, negative_stop, path in sorted(spans):
            if blocks and blocks[-1].design == design and blocks[-1].stop > start:
                continue
            try:
                block = _unpacked(path.read_bytes(), manifest)
                if (block.design, block.start, block.stop) != (design, start, -negative_stop):
                    raise ValueError("it has been renamed")
            except _DAMAGE as error:
                warn(f"{path} is damaged ({error}), and counts as not done.", CheckpointWarning)
            else:
                blocks.append(block)
        return blocks

    def _write(self, name: str, content: bytes) -> None:
        """Give a file its name only when all of it is on the disk."""
        unfinished = self.folder / f".{uuid.uuid4().hex}{_UNFINISHED}"
        try:
            with open(unfinished, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(unfinished, self.folder / name)
        except OSError as error:
            raise OSError(
                error.errno,
                f"Cannot write to {self.folder}: {error.strerror}. What was written before is "
                "intact. Make room or move the folder, and repeat the call to go on from there.",
            ) from None
        finally:
            unfinished.unlink(missing_ok=True)


def _packed(block: Block) -> bytes:
    buffer, statistics = io.BytesIO(), {}
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, tally in block.tallies.items():
            fields = {}
            for field, summary in tally.fields.items():
                fields[field] = entry = summary._asdict() | {"sums": list(map(_text, summary.sums))}
                if field in block.sample.get(name, {}):
                    entry["sample"] = [value.hex() for value in block.sample[name][field].tolist()]
                if block.values:
                    entry["values"] = member = f"{len(archive.namelist())}.npy"
                    with archive.open(member, "w", force_zip64=True) as file:
                        np.save(file, block.values[name][field].astype("<f8"), allow_pickle=False)
            failures = {cause: found._asdict() for cause, found in tally.failures.items()}
            statistics[name] = {
                "succeeded": tally.succeeded,
                "failures": failures,
                "fields": fields,
            }
        content = {
            "design": block.design,
            "start": block.start,
            "stop": block.stop,
            "written_by": backend.kernels.version,
            "statistics": statistics,
        }
        archive.writestr("block.json", json.dumps(content, allow_nan=False))
    return buffer.getvalue()


def _unpacked(packed: bytes, manifest: Manifest) -> Block:
    archive = zipfile.ZipFile(io.BytesIO(packed))
    content = json.loads(archive.read("block.json"))
    block = Block(content["design"], content["start"], content["stop"], {}, {}, {})
    for name in manifest.statistics:
        stored = content["statistics"][name]
        failures = {cause: Failures(**found) for cause, found in stored["failures"].items()}
        tally = block.tallies[name] = Tally(stored["succeeded"], {}, failures)
        values, sample = {}, {}
        for field, entry in stored["fields"].items():
            sums, rejections = tuple(map(_number, entry["sums"])), tuple(entry["rejections"])
            tally.fields[field] = Summary(sums, entry["minimum"], entry["maximum"], rejections)
            if "sample" in entry:
                sample[field] = np.array(list(map(float.fromhex, entry["sample"])))
            if manifest.study["keep_values"]:
                array = np.load(io.BytesIO(archive.read(entry["values"])), allow_pickle=False)
                values[field] = array.astype(np.float64).reshape(block.stop - block.start)
        if manifest.study["keep_values"]:
            block.values[name] = values
        if not block.start:
            block.sample[name] = sample
    return block


def _text(number: Fraction) -> str:
    """Write an exact sum as a hexadecimal integer times a power of two."""
    return f"{number.numerator:#x}p{1 - number.denominator.bit_length()}"


def _number(text: str) -> Fraction:
    digits, exponent = text.split("p")
    if not -5000 < int(exponent) <= 0:
        raise ValueError("a sum is out of range")
    return binary_fraction(int(digits, 16), int(exponent))
