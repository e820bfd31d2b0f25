"""A block as bytes. docs/monte-carlo-format.md specifies them."""

import io
import json
import zipfile
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .._core import backend
from .block import Block
from .manifest import Manifest
from .shapes import check_statistic
from .sketch import Sketch
from .tally import Failures, Summary, Tally, binary_fraction


def _owner(manifest: Manifest, design: int, name: str) -> str | None:
    return manifest.cells[design].get(name, {}).get("owner") if manifest.cells else None


def packed(block: Block, manifest: Manifest) -> bytes:
    """Write a block, marked as one of this study."""
    buffer, statistics = io.BytesIO(), {}
    with zipfile.ZipFile(buffer, "w") as archive:

        def member(array: Any, kind: str, method: int = zipfile.ZIP_STORED) -> str:
            name, content = f"{len(archive.namelist())}.npy", io.BytesIO()
            np.save(content, array.astype(kind), allow_pickle=False)
            archive.writestr(name, content.getbuffer(), method, compresslevel=1)
            return name

        for name, tally in block.tallies.items():
            fields: dict[str, dict[str, Any]] = {"fields": {}, "further": {}}
            for field, summary in tally.fields.items():
                entry = {key: x for key, x in summary._asdict().items() if x is not None}
                entry["sums"] = list(map(_text, summary.sums))
                fields["further" if summary.size else "fields"][field] = entry
                if sketch := summary.sketch:
                    entry["sketch"] = {
                        "shift": sketch.shift,
                        "ends": member(sketch.ends, "<f8"),
                        "counts": member(sketch.counts, "<i8", zipfile.ZIP_DEFLATED),
                    }
                if field in block.sample.get(name, {}):
                    entry["sample"] = [value.hex() for value in block.sample[name][field].tolist()]
                if block.values:
                    entry["values"] = member(block.values[name][field], "<f8")
            failures = {cause: found._asdict() for cause, found in tally.failures.items()}
            statistics[name] = {
                "owner": _owner(manifest, block.design, name),
                "succeeded": tally.succeeded,
                "failures": failures,
                **fields,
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


def unpacked(data: bytes, manifest: Manifest, names: Sequence[str]) -> Block:
    """Read some statistics of a block, and refuse one of another study."""
    archive = zipfile.ZipFile(io.BytesIO(data))

    def array(member: str) -> Any:
        return np.load(io.BytesIO(archive.read(member)), allow_pickle=False)

    content = json.loads(archive.read("block.json"))
    block = Block(content["design"], content["start"], content["stop"], {}, {}, {})
    for name in names:
        stored = content["statistics"][name]
        of_format_1 = "owner" not in stored and block.design < manifest.unmarked
        if not of_format_1 and stored.get("owner", "") != _owner(manifest, block.design, name):
            raise ValueError("it belongs to another study")
        check_statistic(stored, block.stop - block.start, len(manifest.study["levels"]))
        failures = {cause: Failures(**found) for cause, found in stored["failures"].items()}
        tally = block.tallies[name] = Tally(stored["succeeded"], {}, failures)
        values, sample = {}, {}
        for field, entry in (stored["fields"] | stored.get("further", {})).items():
            sums, rejections = tuple(map(_number, entry["sums"])), tuple(entry["rejections"])
            bins = entry.get("sketch")
            sketch = bins and Sketch(bins["shift"], array(bins["ends"]), array(bins["counts"]))
            ends = entry["minimum"], entry["maximum"]
            tally.fields[field] = Summary(sums, *ends, rejections, sketch, entry.get("size"))
            if "sample" in entry:
                sample[field] = np.array(list(map(float.fromhex, entry["sample"])))
            if manifest.study["keep_values"]:
                values[field] = (
                    array(entry["values"]).astype(np.float64).reshape(block.stop - block.start)
                )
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
