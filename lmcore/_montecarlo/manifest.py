"""What a study is, and how a folder's study takes in another run."""

import hashlib
import json
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from .._core.public import public_in
from .block import Block
from .identity import differences, outline

# What is known of one statistic in one design: its first values, the size of the batch that they
# were computed in, and in a folder the mark on its blocks.
Cell = dict[str, Any]
# Computes a cell again, from the design, the statistic and the size of the batch.
Repeat = Callable[[int, str, int], Cell]


@public_in("lmcore.stored")
class Manifest(NamedTuple):
    """A study. Format 1 has no fields after ``replications``."""

    study: dict[str, Any]  # all that its numbers depend on
    designs: list[dict[str, Any]]  # the grid, as tables show it
    parameters: dict[str, Any]  # the other arguments of the process, likewise
    statistics: list[str]
    replications: int
    stops: list[int] | None = None  # the replications of each design
    cells: list[dict[str, Cell]] | None = None
    founding: int = 0  # how many statistics the folder began with
    unmarked: int = 0  # how many designs come from format 1
    shards: int = 1

    def stop(self, design: int) -> int:
        """Give the replications that a design should have."""
        return self.stops[design] if self.stops else self.replications

    def with_samples(self, blocks: Iterable[Block]) -> "Manifest":
        """Take the first values from blocks, where they are not yet known."""
        cells = [dict(own) for own in self.cells or [{} for _ in self.designs]]
        for block in blocks:
            for name in block.sample:
                if "sample" not in cells[block.design].get(name, {}):
                    cells[block.design][name] = cell_of(block, name, self.study["batch_size"])
        return self._replace(cells=cells)


class DifferentStudy(ValueError):
    """Its arguments word the differences."""


def cell_of(block: Block, name: str, batch_size: int) -> Cell:
    """Describe a statistic by the block that starts at 0."""
    sample = {field: list(map(float.hex, x.tolist())) for field, x in block.sample[name].items()}
    return {"count": min(block.stop, batch_size), "sample": sample}


def united(
    stored: Manifest | None, ours: Manifest, repeat: Repeat | None
) -> tuple[Manifest, list[int]]:
    """Give the folder's study with ours in it, and the folder's number for each of our designs."""
    if stored is None:
        study: dict[str, Any] = ours.study | {"grid": []}
        stored = Manifest(
            study, [], ours.parameters, ours.statistics, 0, [], [], len(ours.statistics)
        )
    _require_same_setting(stored.study, ours.study)
    numbers = _numbers(stored, ours, repeat)
    grid, designs = list(stored.study["grid"]), list(stored.designs)
    stops = [stored.stop(k) for k in range(len(grid))]
    cells = [dict(own) for own in stored.cells or []]
    statistics = stored.study["statistics"] | {
        name: own for name, own in ours.study["statistics"].items() if name not in stored.statistics
    }
    for k, number in enumerate(numbers):
        if number == len(grid):
            grid.append(ours.study["grid"][k])
            designs.append({})
            stops.append(0)
            cells.append({})
        if len(numbers) >= len(stored.designs):  # only then are our labels distinct from all others
            designs[number] = ours.designs[k]
        stops[number] = max(stops[number], ours.stop(k))
        for name in ours.statistics:
            cell = (ours.cells[k].get(name, {}) if ours.cells else {}) | cells[number].get(name, {})
            if "owner" not in cells[number].get(name, {}):
                whose = [_setting(stored.study), grid[number], statistics[name], cell.get("sample")]
                text = json.dumps(whose, sort_keys=True)
                cell["owner"] = hashlib.sha256(text.encode()).hexdigest()[:16]
            cells[number][name] = cell
    return stored._replace(
        study=stored.study | {"grid": grid, "statistics": statistics},
        designs=designs,
        statistics=[*dict.fromkeys(stored.statistics + ours.statistics)],
        replications=max(stops),
        stops=stops,
        cells=cells,
        shards=ours.shards if ours.shards > 1 else stored.shards,
    ), numbers


def _setting(study: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in study.items() if key not in ("grid", "statistics")}


def _require_same_setting(stored: dict[str, Any], ours: dict[str, Any]) -> None:
    """Allow statistics to be added or left out, but not both: that is a replacement."""
    there, here = stored["statistics"], ours["statistics"]
    if there.keys() <= here.keys() or here.keys() <= there.keys():
        shared = [name for name in here if name in there]
        there, here = ({name: side[name] for name in shared} for side in (there, here))
    found = [
        *differences(_setting(stored), _setting(ours)),
        *differences(there, here, "statistics"),
    ]
    if found:
        raise DifferentStudy(*found)


def _numbers(stored: Manifest, ours: Manifest, repeat: Repeat | None) -> list[int]:
    """Pair the designs by their descriptions, and by their first values, which see any helper."""
    grid, common = stored.study["grid"], ours.study["common_draws"]

    def kind(number: int, description: Any) -> str:
        # Without common draws, the position is part of the seed.
        return repr((common or number, outline(description)))

    free: dict[str, list[int]] = {}
    for number, description in enumerate(grid):
        free.setdefault(kind(number, description), []).append(number)
    numbers = []
    new: dict[int, dict[int, list[str]]] = {}
    for k, description in enumerate(ours.study["grid"]):
        candidates, objections = free.get(kind(k, description), []), {}
        for number in candidates:
            objections[number] = [*differences(grid[number], description, f"grid[{k}]")] or [
                *_changed_values(stored, number, ours, k, repeat)
            ]
            if not objections[number]:
                candidates.remove(number)
                numbers.append(number)
                break
        else:
            numbers.append(len(grid) + len(new))
            new[k] = objections
    if new and (left := sorted(number for own in free.values() for number in own)):
        found = [text for own in new.values() for number in left for text in own.get(number, [])]
        for number, k in zip(left, new, strict=False) if not found else ():
            found += differences(grid[number], ours.study["grid"][k], f"grid[{k}]")
        raise DifferentStudy(*found or ["without common draws, new designs must come last"])
    return numbers


def _changed_values(
    stored: Manifest, number: int, ours: Manifest, design: int, repeat: Repeat | None
) -> Iterable[str]:
    for name, here in ours.cells[design].items() if ours.cells else ():
        there = stored.cells[number].get(name, {}) if stored.cells else {}
        if "sample" not in there or "sample" not in here:
            continue
        field = _changed_field(there["sample"], here["sample"])
        if field and repeat and there["count"] != here["count"]:
            # The draws of a statistic may depend on the size of its batch.
            field = _changed_field(there["sample"], repeat(design, name, there["count"])["sample"])
        if field:
            yield (
                f"the first values of {field} of {name!r} in design {design} are not the same, so "
                "something that the functions use has changed, or they have random numbers other "
                "than rng"
            )


def _changed_field(stored: dict[str, list[str]], ours: dict[str, list[str]]) -> str | None:
    for field in stored | ours:
        # A statistic that failed in all its first replications has no fields.
        pairs = zip(*(side.get(field, ["nan"] * 8) for side in (stored, ours)), strict=False)
        there, here = np.array([list(map(float.fromhex, pair)) for pair in pairs]).T
        # Other instruction sets round differently.
        slack = 1e-6 * np.fmax.reduce(abs(there), initial=0)
        if not np.allclose(there, here, rtol=0, atol=slack, equal_nan=True):
            return field
    return None
