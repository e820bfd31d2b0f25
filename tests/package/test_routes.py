"""Every route to a function gives the same answers: by keyword, batch, panel and study.

The functions, their options and the members of their results are all found by inspection.
"""

import inspect
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Annotated, Literal, get_args, get_origin

import numpy as np
import pandas as pd
import public
import pytest

import lmcore as lm
from lmcore._core.types import Data, Several
from lmcore._output.axes import Curve

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]

# The first two make a batch. Each entity starts at a date of its own, but for those two.
ENTITIES = {"b": (150, "2001"), "a": (150, "2001"), "d": (150, "2003"), "c": (131, "2002")}
NUMBERS = {
    "horizon": 3,
    "m": 20,
    "lags": 2,
    "p": 1,
    "d": 0.25,
    "exponent_d": 0.5,
    "horizons": [1, 3],
}
# These differ by design: they take a result apart, or draw anew.
NOT_COMPARED = {"take", "join", "of_series", "to_csv", "to_latex"}


def data_roles(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        own.name: own.annotation is Several
        for own in parameters
        if own.default is own.empty
        and (own.annotation is Several or Data in (own.annotation, *get_args(own.annotation)))
    }


def choices(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    inner = () if get_origin(annotation) is Annotated else get_args(annotation)
    return [value for own in inner for value in choices(own)]


def settings(function):
    """The defaults, and then each option moved by itself."""
    yield {}
    for name, own in inspect.signature(function).parameters.items():
        values = [not own.default] if own.annotation is bool else choices(own.annotation)
        if name in ("kernel", "d"):
            values = [value for value in values if value in ("qs", "flat", "trimmed-gph", "lpwn")]
        for value in [*values, *[NUMBERS.get(name)] * (name in NUMBERS)]:
            if value != own.default and name != "nan_policy":
                yield {name: value}


FUNCTIONS = {name: pair for name, pair in public.FUNCTIONS.items() if data_roles(pair[0])}
CASES = [
    pytest.param(name, options, id=f"{name} {options}")
    for name, (function, _) in FUNCTIONS.items()
    for options in settings(function)
]


class Routes:
    """One call, with its data in each form."""

    def __init__(self, name, options, positive):
        self.function, given = FUNCTIONS[name]
        self.roles, known = data_roles(self.function), inspect.signature(self.function).parameters
        needed = {key for key in given if known[key].default is known[key].empty or key == "window"}
        self.options = {key: given[key] for key in needed - self.roles.keys()} | options
        self.options |= {"rng": 1} if "rng" in known else {}
        count = 2 if "multivariate" in name else 3
        self.columns = {
            role: [f"{role}{k}" for k in range(count)] if several else role
            for role, several in self.roles.items()
        }
        names = np.hstack(list(self.columns.values())).tolist()
        self.frames = {}
        for seed, (entity, (n, start)) in enumerate(ENTITIES.items()):
            values = lm.simulate.arfima(n, 0.25, size=len(names), rng=seed).T
            values[n // 2 :] += seed % 2  # a break
            dates = pd.date_range(start, periods=n, freq="MS", name="date")
            self.frames[entity] = pd.DataFrame(
                np.exp(values / 2) if positive else values, dates, names
            )

    def data(self, column):
        return {
            role: {name: column(name) for name in own} if self.roles[role] else column(own)
            for role, own in self.columns.items()
        }

    def call(self, column):
        return self.function(*self.data(column).values(), **self.options)

    def alone(self, entity):
        return self.call(lambda name: self.frames[entity][name])

    def plain(self, entity):
        return self.call(lambda name: self.frames[entity][name].to_numpy())

    def by_keyword(self, entity):
        data = self.data(lambda name: self.frames[entity][name].to_numpy())
        return self.function(**self.options, **dict(reversed(data.items())))

    def rows(self, name):
        return np.array([self.frames[entity][name] for entity in "ba"])

    def panel(self):
        long = pd.concat(self.frames, names=["id"]).sample(frac=1, random_state=1)
        return self.call(lm.panel(long, "id", "date").__getitem__)

    def study(self):
        statistic, data = partial(self.function, **self.options), self.data(self.rows)
        if any(self.roles.values()):
            return self._run(
                lambda: self.rows(next(iter(self.frames["a"]))), lambda _: statistic(**data)
            )
        return self._run(lambda: tuple(data.values()), statistic)

    def _run(self, draw, statistic):
        return lm.montecarlo.run(
            lambda size, rng: draw(),
            {"it": statistic},
            2,
            1,
            batch_size=2,
            keep_values=True,
            workers=1,
        )


def members(result):
    """Name the public fields, properties, and methods that need no argument."""
    for name in sorted({*dir(result)} - NOT_COMPARED):
        method = inspect.getattr_static(type(result), name, None)
        own = (
            list(inspect.signature(method).parameters.values())
            if inspect.isfunction(method)
            else []
        )
        if name[0] != "_" and all(
            p.default is not p.empty or p.kind == p.VAR_KEYWORD for p in own[1:]
        ):
            yield name, bool(own)


def member(result, name, is_method):
    try:
        return getattr(result, name)() if is_method else getattr(result, name)
    except ValueError:
        return ValueError


def assert_same(ours, theirs, place="", depth=0):
    """Compare with the result of one series."""
    if isinstance(theirs, lm.Result):
        assert type(ours) is type(theirs), place
        for name, is_method in members(theirs):
            if depth < 2 or not is_method:
                pair = (member(side, name, is_method) for side in (ours, theirs))
                assert_same(*pair, f"{place}.{name}", depth + 1)
    elif isinstance(theirs, lm.Table):
        assert_same(ours.to_frame(), theirs.to_frame(), place)
        assert (ours.title, ours.note) == (theirs.title, theirs.note), place
    elif isinstance(theirs, dict):
        assert list(ours) == list(theirs), place
        for key in theirs:
            assert_same(ours[key], theirs[key], f"{place}[{key}]", depth)
    elif isinstance(theirs, tuple):
        assert len(ours) == len(theirs), place
        for k, pair in enumerate(zip(ours, theirs, strict=True)):
            assert_same(*pair, f"{place}[{k}]", depth)
    elif isinstance(theirs, pd.DataFrame):
        assert_same(dict(ours.items()), dict(theirs.items()), place)
    else:
        assert type(ours) is type(theirs), place
        if isinstance(theirs, pd.Series):
            assert ours.index.equals(theirs.index), place
        assert_values(ours, theirs, place)


def assert_values(ours, theirs, place):
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    assert ours.shape == theirs.shape, place
    if theirs.dtype.kind in "fc":
        # A batch is searched in SIMD lanes, and so may stop a little elsewhere.
        np.testing.assert_allclose(ours.astype(theirs.dtype), theirs, 1e-4, 1e-5, err_msg=place)
    else:
        assert np.all((ours == theirs) | (pd.isna(ours) & pd.isna(theirs))), place


def assert_holds(joined, alone, entity, place):
    """Find one entity's own value in what a panel's result gives for all."""
    if isinstance(joined, lm.PanelResult):
        assert_same(joined[entity], alone, place, 2)
    elif isinstance(joined, lm.Table):
        own = joined.where(id=entity).to_frame()
        assert_same(
            own[list(alone.columns)],
            alone.to_frame().astype(own.dtypes[list(alone.columns)]),
            place,
        )
        assert all(line in joined.note for line in alone.note.splitlines()), place
    elif isinstance(joined, dict) and isinstance(alone, tuple):  # flags in the place of names
        assert {name for name, flags in joined.items() if flags[entity]} == set(alone), place
    elif isinstance(joined, dict):
        for key in alone:
            assert_holds(joined[key], alone[key], entity, f"{place}[{key}]")
    elif isinstance(joined, tuple):
        for k, own in enumerate(alone):
            assert_holds(joined[k], own, entity, f"{place}[{k}]")
    elif isinstance(joined, pd.Series | pd.DataFrame) and joined.index.names[0] == "id":
        own = joined.loc[entity]
        if isinstance(alone, pd.Series | pd.DataFrame):
            assert own.index.equals(alone.index), place
        if np.ndim(alone) and np.size(own) > np.size(alone):  # padded to the longest
            own, alone = (
                np.array([v for v in np.ravel(x) if not pd.isna(v) and v not in (0, -1)])
                for x in (own, alone)
            )
        assert_values(np.reshape(own, np.shape(alone)) if np.ndim(own) else own, alone, place)
    elif isinstance(joined, str) and place.endswith("verdict"):
        assert f"{entity}: {alone}" in joined, place
    else:
        assert_values(joined, alone, place)


def routes_of(name, options):
    """Take the first kind of data that the call accepts, and else expect all routes to refuse."""
    for positive in (False, True):
        routes = Routes(name, options, positive)
        try:
            routes.plain("a")
        except (TypeError, ValueError) as error:
            refusal = type(error)
        else:
            return routes
    assert options, "The defaults must work."
    for route in (lambda: routes.by_keyword("a"), lambda: routes.call(routes.rows), routes.panel):
        with pytest.raises(refusal):
            route()
    return None


@pytest.mark.parametrize(("name", "options"), CASES)
def test_all_routes_agree(name, options):
    if not (routes := routes_of(name, options)):
        return
    assert_same(routes.by_keyword("a"), routes.plain("a"))
    # A bootstrap has other draws for each series of a batch, so only the first compares.
    is_random = "bootstrap" in str(options.get("method"))
    batch, panel = routes.call(routes.rows), routes.panel()
    for k, entity in enumerate("b" if is_random else "ba"):
        assert_same(
            batch.take(k) if isinstance(batch, lm.Result) else part(batch, k), routes.plain(entity)
        )
    for entity in "ac" if is_random else ENTITIES:
        alone = routes.alone(entity)
        if not isinstance(alone, lm.Result):
            assert_holds(
                panel, dict(alone.items()) if isinstance(panel, dict) else alone, entity, ""
            )
            continue
        assert_same(panel[entity], alone, entity)
    if isinstance(alone, lm.Result):
        assert_members_are_joined(
            panel, {key: routes.alone(key) for key in ("ac" if is_random else ENTITIES)}
        )
        assert repr(panel) and panel._repr_html_() and batch._repr_html_()
    if is_dataclass(batch):
        assert_the_study_keeps_each_number(routes, batch)


def part(batch, k):
    if isinstance(batch, dict):
        return {key: rows[k] for key, rows in batch.items()}
    return batch[k] if batch.ndim > 1 else float(batch[k])


def assert_members_are_joined(panel, alone):
    for name, is_method in members(alone["a"]):
        joined = member(panel, name, is_method)
        for entity, own in alone.items():
            if name == "to_frame":
                assert_same(joined, panel.table().to_frame(), name)
            else:
                assert_holds(joined, member(own, name, is_method), entity, f"{entity}.{name}")


def assert_the_study_keeps_each_number(routes, batch):
    expected = {}
    for name in (own.name for own in fields(batch) if own.name[0] != "_" and own.type is not Curve):
        values = getattr(batch, name)
        if (
            isinstance(values, np.ndarray)
            and values.dtype.kind in "bif"
            and values.shape[:1] == (2,)
        ):
            if values.ndim == 1 and name != "horizons":
                expected[name] = values
            elif values.ndim == 2 and values.shape[1] < 20:  # and so no path
                values = (
                    np.where(values == -1, np.nan, values) if values.dtype.kind == "i" else values
                )
                expected |= {f"{name}[{k}]": column for k, column in enumerate(values.T)}
    if expected:
        study = routes.study()
        for name, values in expected.items():
            if np.isfinite(values).all() and not study.failed:
                assert_values(study.values("it", name), values.astype(float), name)
        assert (
            not study.failed
            or np.any(batch.status)
            or not all(np.isfinite(x).all() for x in expected.values())
        )


@pytest.mark.parametrize(
    ("name", "options"), [case for case in CASES if case.values[0] == "lmcore.mean_test"]
)
def test_a_study_that_draws_in_the_kernel_agrees_too(name, options):
    test, process = partial(lm.mean_test, **options), partial(lm.simulate.arfima, 300, 0.3)
    study = lm.montecarlo.run(process, {"test": test, "d": "local-whittle"}, 9, 1, keep_values=True)
    data = process(size=9, rng=1)
    for field in ("statistic", "pvalue", "se", "mean"):
        assert_values(study.values("test", field), getattr(test(data), field), field)
    for field in ("d", "se", "objective"):
        assert_values(study.values("d", field), getattr(lm.local_whittle(data), field), field)


def test_no_function_of_batches_is_overlooked():
    with_policy = {
        name
        for name, (function, _) in public.FUNCTIONS.items()
        if "nan_policy" in inspect.signature(function).parameters
    }
    # Its forecasts have an axis of horizons, which a panel has no place for.
    assert with_policy - FUNCTIONS.keys() == {"lmcore.multi_horizon_test"}
