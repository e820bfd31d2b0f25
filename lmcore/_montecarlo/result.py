"""The result of a study."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import probability, real
from .._core.old_names import forwarding
from .._core.optional import optional_module
from .._core.public import public_in
from .._core.types import Floats
from .._output.table import Table, Tabular, tidy
from .block import Block, Span, coalesced, missing, tally_of
from .checkpoint import Checkpoint
from .manifest import Manifest
from .power import adjusted_power
from .sketch import Distribution, Ordered, quantiles_and_errors
from .tally import PVALUE, Tally, rate_and_error, succeeded

__getattr__ = forwarding("lmcore.montecarlo")  # stored pickles look for `load` here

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

    Examples
    --------
    >>> grid = {"n": 100, "d": [0.0, 0.3]}
    >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
    >>> study.designs, study.statistics, study.complete
    ([{'n': 100, 'd': 0.0}, {'n': 100, 'd': 0.3}], ('hac',), True)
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
            for name, tally in block.tallies.items():
                known = self._fields[name]
                known += [field for field in tally.main if field not in known]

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
        """How many were asked for, for each design; with ``target_se``, the most that one took."""
        return self._manifest.replications

    @property
    def levels(self) -> tuple[float, ...]:
        """The significance levels at which rejections were counted."""
        return tuple(self._manifest.study["levels"])

    @property
    def complete(self) -> bool:
        """Whether all replications are there; a loaded checkpoint may lack some."""
        return not self._gaps()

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

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> study.values("hac", "pvalue", d=0.3).shape
        (2000,)
        """
        named = {
            key: design.pop(key)
            for key in ("statistic", "field")
            if key in design.keys() - self._keywords
        }
        name, field = self._chosen(named.get("statistic", statistic), named.get("field", field))
        rows = [self._values(number, name, field) for number in self._matching(design)]
        return rows[0] if len(rows) == 1 else np.array(rows)

    def quantiles(
        self,
        statistic: str | None = None,
        field: str | None = None,
        probabilities: ArrayLike = (0.9, 0.95, 0.99),
        **design: Any,
    ) -> Floats:
        """Give quantiles of a field, such as critical values. `quantile_table` has their errors.

        They are those of ``numpy.quantile`` if the values were kept, and otherwise come from the
        bins of a run with ``quantiles=True``.

        Parameters
        ----------
        statistic, field, **design
            As for `values`.
        probabilities : float or array_like
            Strictly between 0 and 1.

        Returns
        -------
        ndarray
            One for each probability; for several designs, a row of them for each.

        References
        ----------
        Hyndman and Fan (1996), definition 7.

        Examples
        --------
        >>> options = {"grid": {"n": 50, "d": 0.0}, "keep_values": False, "quantiles": True}
        >>> result = lm.montecarlo.run(lm.simulate.fgn, "dm", 20_000, 1, **options)
        >>> result.quantiles("dm", "statistic", [0.025, 0.975]).round(0)
        array([-2.,  2.])
        """
        found = self.quantile_table(statistic, field, probabilities, **design)["quantile"]
        count = len(self._matching(design))
        shape = ((count,) if count > 1 else ()) + np.shape(probabilities)
        return found.astype(float).reshape(shape)[()]

    def quantile_table(
        self,
        statistic: str | None = None,
        field: str | None = None,
        probabilities: ArrayLike = (0.9, 0.95, 0.99),
        **design: Any,
    ) -> Table:
        """Give `quantiles` with their standard errors, from the order statistics around each.

        Parameters
        ----------
        statistic, field, probabilities, **design
            As for `quantiles`.

        Returns
        -------
        Table

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> np.round(study.quantile_table(probabilities=0.95, d=0.0)["quantile"], 1).tolist()
        [1.7]
        """
        name, field = self._chosen(statistic, field)
        shares = [probability("probabilities", p) for p in np.ravel(probabilities).tolist()]
        records = []
        for number in self._matching(design):
            tally = tally_of(self._by_design[number], name)
            found = quantiles_and_errors(self._distribution(number, name, field), np.array(shares))
            head = self._head(number, "probability", "quantile") | {
                "statistic": name,
                "field": field,
            }
            records += [
                head | {"probability": p, "quantile": value, "se": se} | _counts(tally, field)
                for p, value, se in zip(shares, *found, strict=True)
            ]
        return self._table(records)

    def remaining(self) -> Table:
        """Give how many replications are done and how many remain.

        Returns
        -------
        Table

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> study.remaining().columns
        ('n', 'd', 'statistic', 'done', 'remaining')
        """
        records = []
        for number, head, tally in self._tallies():
            done = tally.succeeded + tally.failed
            head = self._head(number, "done", "remaining") | {"statistic": head["statistic"]}
            records.append(head | {"done": done, "remaining": self._manifest.stop(number) - done})
        return tidy(records)

    def summary(self) -> Table:
        """Give the mean with its standard error, the spread and the range of every field.

        The main fields come first. For a further field, such as ``se``, the column ``failed``
        counts the replications that gave no value.

        Returns
        -------
        Table

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> np.round(study.summary().where(field="statistic")["sd"], 1).tolist()
        [1.0, 3.1]
        """
        records: dict[bool, list[_Record]] = {True: [], False: []}
        for _, head, tally in self._tallies():
            for field in self._all_fields[head["statistic"]] or [""]:
                moments, own = tally.moments(field), tally.fields.get(field)
                ends = (own.minimum, own.maximum) if own else (math.nan, math.nan)
                figures = {"mean": moments.mean, "se": moments.se, "sd": moments.sd}
                figures |= dict(zip(("min", "max"), ends, strict=True))
                is_main = not field or field in self._fields[head["statistic"]]
                records[is_main].append(head | {"field": field} | figures | _counts(tally, field))
        return self._table(records[True] + records[False])

    def rejection_rates(self, level: float | None = None) -> Table:
        """Give how often each test has a p-value of at most the level.

        Parameters
        ----------
        level : float, optional
            By default all `levels`. Any other needs the values to have been kept.

        Returns
        -------
        Table

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> rates = study.rejection_rates(0.05)
        >>> np.round(rates["rate"], 2).tolist(), np.round(rates["se"], 3).tolist()
        ([0.05, 0.53], [0.005, 0.011])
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

        Examples
        --------
        >>> grid = {"n": 500, "d": 0.3}
        >>> study = lm.montecarlo.run(lm.simulate.fgn, ["gph", "local-whittle"], 999, 1, grid=grid)
        >>> np.round(study.accuracy(truth="d")["mse"], 3).tolist()
        [0.01, 0.006]
        """
        records, wanted = [], ("d", "value") if field is None else (str(field),)
        known = self._fields if field is None else self._all_fields
        for number, head, tally in self._tallies(*wanted, among=known):
            own = next(name for name in wanted if name in known[head["statistic"]])
            arguments = _restored(self._manifest.parameters | self._manifest.designs[number])
            if isinstance(truth, str):
                if truth == "d" != own and own not in self._fields[head["statistic"]]:
                    raise ValueError(f"The design's d is not the truth for {own!r}. Pass truth.")
                true = arguments[_one_of("truth", truth, list(arguments))]
            else:
                true = truth(arguments) if callable(truth) else truth
            bias, bias_se, _, mse, mse_se = tally.moments(own, real("truth", true))
            figures = {"bias": bias, "bias_se": bias_se, "mse": mse, "mse_se": mse_se}
            records.append(head | {"truth": true} | figures | _counts(tally, own))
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
            Without kept values it takes the designs as independent, and so errs on the large side.

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> np.round(study.size_adjusted_power(null={"d": 0.0})["power"], 2).tolist()
        [0.05, 0.53]
        """
        level, records, designs = probability("level", level), [], self.designs
        if not isinstance(null, Mapping) or not null:
            raise TypeError(f"null must be a dict such as {{'c': 0}}; got {null!r}.")
        for number, head, tally in self._tallies(PVALUE):
            name, study = head["statistic"], self._manifest.study
            both = self._null_design(designs[number] | dict(null), name), number
            paired = study["keep_values"] and (study["common_draws"] or both[0] == number)
            pairs = [self._values(k, name, PVALUE) for k in both] if paired else None
            first, second = (self._distribution(k, name, PVALUE) for k in both)
            power, se, cutoff = adjusted_power(first, second, level, pairs)
            figures = {"level": level, "power": power, "se": se, "cutoff": cutoff}
            records.append(head | figures | _counts(tally))
        return self._table(records)

    def failures(self) -> Table:
        """Give how many replications failed for each cause, and the number of the first.

        Returns
        -------
        Table

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> list(study.failures())
        []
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

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> study.table().columns
        ('n', 'd', 'statistic', 'measure', 'value', 'se', 'replications', 'failed')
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

        Examples
        --------
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> len(study.values_frame())
        4000
        """
        pandas, frames = optional_module("pandas", "values_frame"), []
        for number, head, _ in self._tallies():
            frame = pandas.DataFrame([head]).iloc[np.zeros(self.replications, int)]
            frame = frame.assign(replication=np.arange(self.replications))
            for field in self._all_fields[head["statistic"]]:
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

        Examples
        --------
        >>> import tempfile
        >>> grid = {"n": 100, "d": [0.0, 0.3]}
        >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
        >>> with tempfile.TemporaryDirectory() as top:
        ...     study.save(top)
        ...     lm.montecarlo.load(top).complete
        True
        """
        target = Checkpoint(folder)
        target.join(self._manifest.with_samples(self._blocks))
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
        total = sum((block.stop - block.start) * len(block.tallies) for block in self._blocks)
        return f"{self.failed:,} of {total:,} results failed, and are not in the rates and moments."

    def _head(self, number: int, *columns: str) -> _Record:
        design = _restored(self._manifest.designs[number])
        return {
            f"design_{name}" if name in _OWN_COLUMNS or name in columns else name: design.get(name)
            for name in self._keywords
        }

    @cached_property
    def _all_fields(self) -> dict[str, list[str]]:
        """For each statistic, the main fields and then the further ones."""
        seen: dict[str, set[str]] = {name: set() for name in self._fields}
        for block in self._blocks:
            for name, tally in block.tallies.items():
                seen[name].update(tally.fields)
        return {name: [*main, *sorted(seen[name] - {*main})] for name, main in self._fields.items()}

    def _tallies(
        self, *fields: str, among: dict[str, list[str]] | None = None
    ) -> Iterator[tuple[int, _Record, Tally]]:
        """Yield each design with each statistic, or with those that have any of the fields."""
        known = among or self._fields
        names = [n for n in self.statistics if not fields or set(fields) & set(known[n])]
        if not names:
            raise ValueError(f"No statistic has given the field {' or '.join(map(repr, fields))}.")
        for number, blocks in enumerate(self._by_design):
            for name in names:
                yield number, self._head(number) | {"statistic": name}, tally_of(blocks, name)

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
                f"rejections at the levels {self.levels}. Run it with keep_values=True; "
                "quantiles=True suffices for quantiles and size-adjusted power."
            )
        values = np.full(self.replications, np.nan)
        for block in self._by_design[number]:
            if statistic in block.values:
                values[block.start : block.stop] = block.values[statistic].get(field, np.nan)
        return values

    def _distribution(self, number: int, statistic: str, field: str) -> Distribution:
        if "quantiles" not in self._manifest.study:
            return Ordered(succeeded(self._values(number, statistic, field)))
        own = tally_of(self._by_design[number], statistic).fields.get(field)
        return own.sketch if own and own.sketch else Ordered(np.empty(0))

    def _chosen(self, statistic: str | None, field: str | None) -> tuple[str, str]:
        only = self.statistics[0] if len(self.statistics) == 1 else None
        name = _one_of("statistic", only if statistic is None else statistic, self.statistics)
        known = self._all_fields[name]
        if field == "standard_error" and field not in self._fields[name]:
            field = "se"
        return name, _one_of("field", known[0] if field is None and known else field, known)

    def _gaps(self) -> list[Span]:
        gaps = []
        for number, blocks in enumerate(self._by_design):
            wanted = Span(number, 0, self._manifest.stop(number), self.statistics)
            gaps += missing(wanted, (block.span for block in blocks))
        return gaps

    def _null_design(self, wanted: dict[str, Any], statistic: str) -> int:
        numbers = self._matching(wanted)
        exact = [k for k in numbers if self._manifest.designs[k].keys() == wanted.keys()]
        # Format 1 may have given one label to several objects.
        means = {tally_of(self._by_design[k], statistic).moments(PVALUE).mean for k in exact}
        if len(means) > 1 and any(isinstance(value, str) for value in wanted.values()):
            raise ValueError(
                f"Several designs are labelled {wanted}. Repeat the run with this checkpoint, "
                "which labels them apart."
            )
        return (exact or numbers)[0]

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


def _counts(tally: Tally, field: str | None = None) -> _Record:
    """For a further field, the replications that gave no value count as failed."""
    total, given = tally.succeeded + tally.failed, tally.succeeded
    if field and field not in tally.main:
        given = (tally.fields[field].size or 0) if field in tally.fields else 0
    return {"replications": total, "failed": total - given}


def _restored(design: Mapping[str, Any]) -> dict[str, Any]:
    """Turn lists into tuples, since JSON does not tell them apart."""

    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

    return {name: frozen(value) for name, value in design.items()}


def _one_of(what: str, given: Any, known: Any) -> str:
    if given not in known:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, known))}; got {given!r}.")
    return str(given)
