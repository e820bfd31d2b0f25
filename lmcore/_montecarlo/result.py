"""The result of a study."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .._core.arguments import probability, real
from .._core.optional import optional_module
from .._core.public import public_in
from .._core.types import Floats
from .._output.table import Table, Tabular, tidy
from .block import Block, coalesced, joined
from .checkpoint import Checkpoint
from .power import adjusted_power
from .store import Manifest, Store
from .tally import PVALUE, Tally, rate_and_error, succeeded

_Record = dict[str, Any]
# A keyword of the grid with one of these names gets the prefix "design_" in tables.
_OWN_COLUMNS = {
    "statistic", "field", "measure", "level", "value", "se", "rate", "mean", "sd", "min", "max",
    "truth", "bias", "bias_se", "mse", "mse_se", "power", "cutoff", "replications", "replication",
    "failed", "cause", "first",
}  # fmt: skip


@public_in("lmcore.montecarlo")
class MonteCarloResult(Tabular):
    """The result of `run` or `load`. Its methods give tables, with a row for each design.

    Rates and moments are over the replications that succeeded, and every row counts those that
    failed. Standard errors are those of the simulation.
    """

    def __init__(self, manifest: Manifest, blocks: list[Block]) -> None:
        """For lmcore's own use."""
        self._manifest = manifest
        self._blocks = coalesced(blocks, manifest.study["batch_size"])
        self._keywords = list(dict.fromkeys(key for design in manifest.designs for key in design))
        self._by_design: list[list[Block]] = [[] for _ in manifest.designs]
        self._fields: dict[str, list[str]] = {name: [] for name in manifest.statistics}
        for block in self._blocks:
            self._by_design[block.design].append(block)
            for name, known in self._fields.items():
                known += [field for field in block.tallies[name].fields if field not in known]

    @property
    def designs(self) -> list[dict[str, Any]]:
        """The keywords of each design. Long arrays and functions are replaced by labels."""
        return [_restored(design) for design in self._manifest.designs]

    @property
    def statistics(self) -> tuple[str, ...]:
        """The names of the statistics."""
        return tuple(self._manifest.statistics)

    @property
    def replications(self) -> int:
        """How many were asked for, for each design."""
        return self._manifest.replications

    @property
    def levels(self) -> tuple[float, ...]:
        """The significance levels at which rejections were counted."""
        return tuple(self._manifest.study["levels"])

    @property
    def complete(self) -> bool:
        """Whether all replications are there; a loaded checkpoint may lack some."""
        done = sum(block.stop - block.start for block in self._blocks)
        return done == self.replications * len(self._manifest.designs)

    @property
    def failed(self) -> int:
        """How often a statistic had no result, over all designs."""
        return sum(tally.failed for block in self._blocks for tally in block.tallies.values())

    def values(
        self, statistic: str | None = None, field: str | None = None, /, **design: Any
    ) -> Floats:
        """Give the value of each replication; NaN if it failed, or has not been run.

        Parameters
        ----------
        statistic : str, optional
            Needed if there are several.
        field : str, optional
            By default the statistic's first: "statistic" for a test, and "d" for an estimator.
        **design
            Keywords of the grid, to select designs.

        Returns
        -------
        ndarray
            Of shape ``(replications,)`` for one design, and otherwise with a row for each.
        """
        only = self.statistics[0] if len(self.statistics) == 1 else None
        name = _one_of("statistic", only if statistic is None else statistic, self.statistics)
        known = self._fields[name]
        field = _one_of("field", known[0] if field is None and known else field, known)
        rows = [self._values(number, name, field) for number in self._matching(design)]
        return rows[0] if len(rows) == 1 else np.array(rows)

    def summary(self) -> Table:
        """Give the mean with its standard error, the spread and the range of every field.

        Returns
        -------
        Table
        """
        records = []
        for _, head, tally in self._tallies():
            for field in self._fields[head["statistic"]] or [""]:
                moments, own = tally.moments(field), tally.fields.get(field)
                ends = (own.minimum, own.maximum) if own else (math.nan, math.nan)
                figures = {"mean": moments.mean, "se": moments.se, "sd": moments.sd}
                figures |= dict(zip(("min", "max"), ends, strict=True))
                records.append(head | {"field": field} | figures | _counts(tally))
        return self._table(records)

    def rejection_rates(self, level: float | None = None) -> Table:
        """Give how often each test has a p-value of at most the level.

        Parameters
        ----------
        level : float, optional
            By default all `levels`. Any other needs the values to have been kept.

        Returns
        -------
        Table
        """
        levels = self.levels if level is None else (probability("level", level),)
        records = []
        for number, head, tally in self._tallies(PVALUE):
            for size in levels:
                rate, se = rate_and_error(
                    self._rejections(number, head, tally, size), tally.succeeded
                )
                records.append(head | {"level": size, "rate": rate, "se": se} | _counts(tally))
        return self._table(records)

    def accuracy(
        self, truth: float | str | Callable[[dict[str, Any]], float] = "d", field: str | None = None
    ) -> Table:
        """Give the bias and the mean squared error of estimates, with their standard errors.

        Parameters
        ----------
        truth : float, str or callable
            The true value; the name of the process's argument that holds it; or a function of the
            dict of those arguments.
        field : str, optional
            The field that holds the estimate. By default "d" or else "value", for the statistics
            that have one of them.

        Returns
        -------
        Table
        """
        records, wanted = [], ("d", "value") if field is None else (str(field),)
        for number, head, tally in self._tallies(*wanted):
            own = next(name for name in wanted if name in self._fields[head["statistic"]])
            arguments = _restored(self._manifest.parameters | self._manifest.designs[number])
            if isinstance(truth, str):
                true = arguments[_one_of("truth", truth, list(arguments))]
            else:
                true = truth(arguments) if callable(truth) else truth
            bias, bias_se, _, mse, mse_se = tally.moments(own, real("truth", true))
            figures = {"bias": bias, "bias_se": bias_se, "mse": mse, "mse_se": mse_se}
            records.append(head | {"truth": true} | figures | _counts(tally))
        return self._table(records)

    def size_adjusted_power(self, null: Mapping[str, Any], level: float = 0.05) -> Table:
        """Give the power that each test has once its size is made exact.

        Parameters
        ----------
        null : dict
            The keywords of the grid under the null hypothesis, such as ``{"c": 0}``. Each design is
            compared with the one that has these values and is otherwise the same.
        level : float
            The size.

        Returns
        -------
        Table
            Tests reject below the p-value ``cutoff``. The standard error allows for its error.
        """
        level, records, designs = probability("level", level), [], self.designs
        if not isinstance(null, Mapping) or not null:
            raise TypeError(f"null must be a dict such as {{'c': 0}}; got {null!r}.")
        for number, head, tally in self._tallies(PVALUE):
            match = self._matching(designs[number] | dict(null))[0]
            pvalues = (self._values(k, head["statistic"], PVALUE) for k in (match, number))
            paired = self._manifest.study["common_draws"] or match == number
            power, se, cutoff = adjusted_power(next(pvalues), next(pvalues), level, paired)
            figures = {"level": level, "power": power, "se": se, "cutoff": cutoff}
            records.append(head | figures | _counts(tally))
        return self._table(records)

    def failures(self) -> Table:
        """Give how many replications failed for each cause, and the number of the first.

        Returns
        -------
        Table
        """
        records = [
            head | {"cause": cause, "failed": number, "first": first}
            for _, head, tally in self._tallies()
            for cause, (number, first) in sorted(tally.failures.items())
        ]
        return tidy(records) if records else Table(("statistic", "cause", "failed", "first"), ())

    def table(self) -> Table:
        """Give the rejection rates of the tests and the means of all other fields.

        Returns
        -------
        Table
        """
        records = []
        for number, head, tally in self._tallies():
            for field in self._fields[head["statistic"]] or [""]:
                measures = {f"mean {field}".strip(): tally.moments(field)[:2]}
                if field == PVALUE:
                    measures = {
                        f"rejects at {level:g}": rate_and_error(
                            self._rejections(number, head, tally, level), tally.succeeded
                        )
                        for level in self.levels
                    }
                records += [
                    head | {"measure": measure, "value": value, "se": se} | _counts(tally)
                    for measure, (value, se) in measures.items()
                ]
        return self._table(records)

    def values_frame(self) -> Any:
        """Give the values as a pandas DataFrame, with a row for each replication and statistic.

        Returns
        -------
        DataFrame
            A column for each field follows those that identify the row. The field "statistic" is
            called "value".
        """
        pandas, frames = optional_module("pandas", "values_frame"), []
        for number, head, _ in self._tallies():
            frame = pandas.DataFrame([head]).iloc[np.zeros(self.replications, int)]
            frame = frame.assign(replication=np.arange(self.replications))
            for field in self._fields[head["statistic"]]:
                column = "value" if field == "statistic" else field
                column = f"estimated_{column}" if column in self._head(number) else column
                frame[column] = self._values(number, head["statistic"], field)
            frames.append(frame)
        return pandas.concat(frames, ignore_index=True)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the result in the format of a checkpoint, for `load` or to extend it.

        Parameters
        ----------
        folder : path-like
            A new folder, or one that holds the same study.
        """
        target = Checkpoint(folder)
        target.resume(self._manifest, None)
        for block in self._blocks:
            target.add(block)

    def __repr__(self) -> str:
        return repr(self.table())

    def _table(self, records: list[_Record]) -> Table:
        notes = [self._failure_note()] if self.failed else []
        return tidy(
            records, note=" ".join(notes + ["The run is unfinished."] * (not self.complete))
        )

    def _failure_note(self) -> str:
        total = sum(block.stop - block.start for block in self._blocks) * len(self.statistics)
        return f"{self.failed:,} of {total:,} results failed, and are not in the rates and moments."

    def _head(self, number: int) -> _Record:
        design = _restored(self._manifest.designs[number])
        return {
            f"design_{name}" if name in _OWN_COLUMNS else name: design.get(name)
            for name in self._keywords
        }

    def _tallies(self, *fields: str) -> Iterator[tuple[int, _Record, Tally]]:
        """Yield each design with each statistic, or with those that have any of the fields."""
        names = [n for n in self.statistics if not fields or set(fields) & set(self._fields[n])]
        if not names:
            raise ValueError(f"No statistic has given the field {' or '.join(map(repr, fields))}.")
        for number, blocks in enumerate(self._by_design):
            bare = [Block(number, 0, 0, block.tallies, {}, {}) for block in blocks]
            tallies = joined(bare).tallies if bare else {}
            for name in names:
                yield number, self._head(number) | {"statistic": name}, tallies.get(name, Tally())

    def _rejections(self, number: int, head: _Record, tally: Tally, level: float) -> int:
        if level not in self.levels:
            values = succeeded(self._values(number, head["statistic"], PVALUE))
            return int(np.count_nonzero(values <= level))
        own = tally.fields.get(PVALUE)
        return own.rejections[self.levels.index(level)] if own else 0

    def _values(self, number: int, statistic: str, field: str) -> Floats:
        if not self._manifest.study["keep_values"]:
            raise ValueError(
                "This needs the value of each replication, but the run kept only summaries, with "
                f"rejections at the levels {self.levels}. Run it with keep_values=True."
            )
        values = np.full(self.replications, np.nan)
        for block in self._by_design[number]:
            values[block.start : block.stop] = block.values[statistic].get(field, np.nan)
        return values

    def _matching(self, wanted: Mapping[str, Any]) -> list[int]:
        wanted = _restored(wanted)
        numbers = [
            number
            for number, design in enumerate(self.designs)
            if all(name in design and design[name] == value for name, value in wanted.items())
        ]
        if not numbers:
            raise ValueError(f"No design has {wanted}. The first is {self.designs[0]}.")
        return numbers


@public_in("lmcore.montecarlo")
def load(folder: str | os.PathLike[str]) -> MonteCarloResult:
    """Read a saved result, or what a checkpoint holds so far.

    Parameters
    ----------
    folder : path-like
        From `MonteCarloResult.save`, or the ``checkpoint`` of `run`.

    Returns
    -------
    MonteCarloResult

    Warns
    -----
    CheckpointWarning
        For each damaged block. The others are read.
    """
    store = Store(folder)
    try:
        manifest = store.manifest()
    except FileExistsError:
        manifest = None
    if manifest is None:
        raise FileNotFoundError(f"{store.folder} holds no Monte Carlo study.")
    return MonteCarloResult(manifest, store.blocks(manifest))


def _counts(tally: Tally) -> _Record:
    return {"replications": tally.succeeded + tally.failed, "failed": tally.failed}


def _restored(design: Mapping[str, Any]) -> dict[str, Any]:
    """Turn lists into tuples, since JSON does not tell them apart."""

    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

    return {name: frozen(value) for name, value in design.items()}


def _one_of(what: str, given: Any, known: Any) -> str:
    if given not in known:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, known))}; got {given!r}.")
    return str(given)
