import pickle
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from studies import STUDIES, content, random_walk_noise, sometimes_fails

import lmcore as lm
from lmcore import montecarlo as mc
from lmcore._montecarlo.tally import Summary

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
once = pytest.mark.once
NOISE = partial(lm.simulate.arfima, 40, 0.0)


@pytest.mark.parametrize("n", [200, 201])
@pytest.mark.parametrize("kind", ["stationary", "truncated"])
def test_the_fused_pass_gives_what_the_functions_give(n, kind):
    tests = {
        **{name: {"method": name} for name in ("dm", "hln", "hac", "fixed-b", "mac", "efb")},
        "calibrated": {"method": "efb-calibrated", "alternative": "less", "null_mean": 0.1},
        "known": {"method": "mac", "d": 0.3, "m": 20},
        "narrow": {"method": "efb", "m_d": 12, "kernel": "qs", "b": 0.3},
    }
    x = lm.simulate.arfima(n, 0.3, [0.2], size=303, kind=kind, rng=5)
    process = partial(lm.simulate.arfima, n, 0.3, [0.2], kind=kind)
    for names in (list(tests), ["mac", "efb", "known"]):  # the second set stays in lanes
        statistics = {name: partial(lm.mean_test, **tests[name]) for name in names}
        result = mc.run(process, statistics | {"lw": "local-whittle"}, 303, rng=5)
        assert_allclose(result.values("lw"), lm.local_whittle(x).d, atol=1e-12)
        for name in names:
            alone = lm.mean_test(x, **tests[name])
            assert_allclose(result.values(name), alone.statistic, rtol=1e-10)
            assert_allclose(result.values(name, "pvalue"), alone.pvalue, rtol=1e-9)


@pytest.mark.parametrize(
    "process",
    [
        partial(lm.simulate.arfima, 50, 0.2, innovations="t", df=5),
        partial(lm.simulate.fgn, 50, 0.2),
        partial(lm.simulate.integrated, 50, 0.4, "ma9"),
        partial(lm.simulate.locally_stationary, 50, ar=lambda tau: tau / 2),
        partial(lm.simulate.random_coefficient, 50),
        partial(lm.simulate.heteroskedastic, 50, "D"),
        partial(lm.simulate.spurious, 50, "cyclical-trend"),
        partial(lm.simulate.loss_differential, 50, 3, loss="qlike", c=1),
        partial(lm.simulate.forecast_pair, 50, 4),
        partial(lm.simulate.forecast_scenario, 50, "level-shifts", window=20),
    ],
)
def test_replication_i_is_row_i_of_the_simulator(process):
    result = mc.run(process, lambda *parts: parts[-1][:, -1], 21, rng=3, batch_size=8)
    drawn = process(size=21, rng=3)
    assert_array_equal(result.values(), (drawn[-1] if isinstance(drawn, tuple) else drawn)[:, -1])


def test_an_estimator_runs_once_for_all_that_use_it():
    calls = []

    def estimator(x):
        calls.append(len(x))
        return lm.gph(x)

    statistics = {name: partial(lm.mean_test, method=name, d=estimator) for name in ("mac", "efb")}
    statistics |= {"lpwn": "lpwn", "with lpwn": partial(lm.mean_test, d=lm.lpwn)}
    result = mc.run(partial(lm.simulate.arfima, 200, 0.2), statistics, 300, rng=1, workers=1)
    x = lm.simulate.arfima(200, 0.2, size=300, rng=1)
    assert calls == [256, 44]
    assert_array_equal(result.values("efb", "pvalue"), lm.mean_test(x, d=lm.gph).pvalue)
    assert_array_equal(result.values("lpwn"), lm.lpwn(x).d)
    assert_array_equal(result.values("with lpwn", "pvalue"), lm.mean_test(x, d=lm.lpwn).pvalue)


@pytest.mark.parametrize("keep_values", [True, False])
@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.threads
def test_workers_and_blocks_change_no_bit(name, keep_values):
    run = partial(mc.run, **STUDIES[name], replications=1500, rng=1, keep_values=keep_values)
    expected = content(run(workers=1))
    for workers, block_size in [(2, None), (1, 1), (3, 700), (2, 10**9)]:
        assert content(run(workers=workers, block_size=block_size)) == expected


def test_built_in_studies_do_not_depend_on_the_batch_size():
    run = partial(mc.run, **STUDIES["fused"], replications=150, rng=1, block_size=1)
    assert content(run(batch_size=1)) == content(run(batch_size=7)) == content(run())


@once
def test_a_users_replication_does_not_depend_on_how_many_follow():
    short, long = (mc.run(random_walk_noise, "hac", count, rng=1) for count in (300, 600))
    assert_array_equal(short.values(), long.values()[:300])
    assert np.unique(long.values()).size == 600


@once
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=30))
def test_power_sums_are_exact(values):
    sums = Summary.of(np.array(values), ()).sums
    assert list(sums) == [
        sum(Fraction(value) ** power for value in values) for power in range(1, 5)
    ]


@once
@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (1e8, 1), (0, 1e-140), (0, 1e140)])
def test_summaries_match_numpy(shift, scale):
    run = partial(mc.run, NOISE, lambda x: shift + scale * x[:, 0], 2000, rng=1)
    errors, result = (run().values() - shift) / scale, run(keep_values=False)
    (summary,), (accuracy,) = result.summary(), result.accuracy(shift)
    assert summary["sd"] / scale == pytest.approx(errors.std(ddof=1), rel=1e-12)
    assert (summary["min"], summary["max"]) == (run().values().min(), run().values().max())
    found = [accuracy[key] / scale for key in ("bias", "bias_se")]
    found += [accuracy[key] / scale**2 for key in ("mse", "mse_se")]
    expected = [errors.mean(), stats.sem(errors), np.mean(errors**2), stats.sem(errors**2)]
    assert_allclose(found, expected, rtol=1e-12)


@once
def test_grids_and_tables():
    grid = {"n": [60, 90], "d": [0.0, 0.2], "ar": [(0.5,)], "kind": "truncated"}
    result = mc.run(lm.simulate.arfima, ["efb", lm.gph], 500, rng=2, grid=grid, levels=0.05)
    x = lm.simulate.arfima(90, 0.2, [0.5], size=500, kind="truncated", rng=2)
    rate = np.mean(lm.mean_test(x).pvalue <= 0.05)
    (row,) = result.rejection_rates().where(n=90, d=0.2)
    assert (row["rate"], row["se"]) == pytest.approx((rate, np.sqrt(rate * (1 - rate) / 500)))
    assert result.rejection_rates(0.2)["rate"][-1] == np.mean(lm.mean_test(x).pvalue <= 0.2)
    bias = result.accuracy().where(n=90, d=0.2, statistic="gph")["bias"]
    assert bias == pytest.approx([lm.gph(x).d.mean() - 0.2])
    assert result.values("gph", n=90).shape == (2, 500)
    frame, values = result.to_frame(), result.values_frame()
    assert list(frame) == [*grid, "statistic", "measure", "value", "se", "replications", "failed"]
    assert frame.query("measure == 'rejects at 0.05'")["value"].iloc[-1] == rate
    assert_array_equal(values["estimated_d"].iloc[-500:], lm.gph(x).d)
    assert content(pickle.loads(pickle.dumps(result))) == content(result)


@once
def test_designs_share_their_draws_unless_told_not_to():
    run = partial(mc.run, NOISE, lambda x: x[:, 0], 4000, 1, grid={"sigma": [1, 2]})
    first, second = run().values()
    assert_array_equal(2 * first, second)
    assert abs(np.corrcoef(run(common_draws=False).values())[0, 1]) < 4 / np.sqrt(4000)


@once
def test_a_statistic_can_read_the_design_and_give_several_fields():
    def statistic(x, design):
        return {
            "scaled": x[:, 0] / design["sigma"],
            "ends": x[:, [0, -1]],
            "n": 0 * x[:, 0] + design["n"],
        }

    result = mc.run(NOISE, statistic, 10, 1, grid=[{"sigma": 1.0}, {"sigma": 4.0}])
    assert result.summary()["field"].tolist() == ["scaled", "ends[0]", "ends[1]", "n"] * 2
    assert_array_equal(*result.values("statistic", "scaled"))
    assert (result.values("statistic", "n") == 40).all()


def normal_mean(size, rng, level):
    return level + rng.standard_normal((size, 1))


def liberal_test(x):
    return {"pvalue": stats.norm.sf(1.5 * x[:, 0])}


@once
@pytest.mark.parametrize("common_draws", [True, False])
def test_size_adjusted_power_and_its_error(common_draws):
    run = partial(mc.run, normal_mean, liberal_test, 2000, workers=1, batch_size=2000)
    tables = [
        run(rng=seed, grid={"level": [0, 2]}, common_draws=common_draws).size_adjusted_power(
            {"level": 0}
        )
        for seed in range(200)
    ]
    (size, power), errors = np.array([t["power"] for t in tables]).T, [t["se"][1] for t in tables]
    assert (size == 0.05).all()
    assert tables[0]["design_level"].tolist() == [0, 2]
    assert power.mean() == pytest.approx(
        stats.norm.sf(stats.norm.isf(0.05) - 2), abs=4 * stats.sem(power)
    )
    assert np.mean(errors) == pytest.approx(power.std(), rel=4 / np.sqrt(2 * 200))


@once
@pytest.mark.parametrize("keep_values", [True, False])
def test_failures_are_counted_by_cause(keep_values):
    def process(size, rng):
        x = rng.standard_normal((size, 20))
        x[x[:, 3] > 2] = 1
        x[x[:, 4] > 2, 5] = np.inf
        return x

    with pytest.warns(lm.DegenerateSeriesWarning, match="results failed"):
        result = mc.run(
            process, [sometimes_fails, "hac", lm.lm_test], 2000, 1, keep_values=keep_values
        )
    seen = []
    mc.run(
        lambda size, rng: seen.append(process(size, rng)) or np.ones((size, 1)),
        np.ravel,
        2000,
        1,
        1,
    )
    x = np.concatenate(seen)[:2000]
    infinite, constant = np.isinf(x[:, 5]), (x == 1).all(axis=1)
    raises = ~infinite & (x[:, 0] > 2)
    expected = {
        ("sometimes_fails", "data not finite"): infinite,
        ("sometimes_fails", "ZeroDivisionError"): raises,
        ("sometimes_fails", "result not finite"): ~infinite & ~raises & (x[:, 1] > 2),
        **{(name, "data not finite"): infinite for name in ("hac", "lm_test")},
        **{(name, "constant"): constant for name in ("hac", "lm_test")},
    }
    found = {(r["statistic"], r["cause"]): (r["failed"], r["first"]) for r in result.failures()}
    assert found == {key: (rows.sum(), rows.argmax()) for key, rows in expected.items()}
    (row,) = result.summary().where(statistic="sometimes_fails")
    sound = ~infinite & (x[:, :2] <= 2).all(axis=1)
    assert (row["replications"], row["failed"]) == (2000, 2000 - sound.sum())
    assert row["mean"] == pytest.approx(x[sound, 2].mean())
    assert "results failed" in repr(result)


def test_a_process_that_overflows_fails_every_replication():
    explosive = partial(lm.simulate.arfima, 2000, 0.0, [2.0], kind="truncated")
    with pytest.warns(lm.DegenerateSeriesWarning):
        result = mc.run(explosive, "mac", 10, 1)
    assert list(result.failures()) == [
        {"statistic": "mac", "cause": "data not finite", "failed": 10, "first": 0}
    ]
    assert result.table()["failed"].tolist() == [10]


@once
def test_the_progress_bar(capsys):
    mc.run(NOISE, "hac", 600, progress=True)
    assert f"100% in 0 s [{'#' * 20}]" in capsys.readouterr().err.splitlines()[-1]
    mc.run(NOISE, "hac", 600)
    assert not capsys.readouterr().err


@once
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"process": np.zeros((3, 9))}, TypeError, "not its result"),
        ({"process": lm.simulate.arfima}, TypeError, "missing a required argument: 'n'"),
        ({"process": partial(NOISE, rng=1)}, TypeError, "runner sets rng"),
        ({"process": lambda count, rng: 0}, TypeError, "keywords size and rng"),
        ({"process": lambda size, rng: np.ones(9)}, ValueError, "one row for each"),
        ({"process": partial(lm.simulate.forecast_pair, 9, 1)}, ValueError, "use dm_test"),
        ({"grid": {"sigma": [1, -1]}}, ValueError, "sigma must be positive"),
        ({"grid": {"sigma": []}}, ValueError, "grid must have"),
        ({"grid": [1, 2]}, TypeError, "grid must be"),
        ({"statistics": []}, ValueError, "empty"),
        ({"statistics": "t-test"}, ValueError, "must be one of"),
        ({"statistics": [np.std, np.std]}, ValueError, "same name"),
        ({"statistics": np.mean}, ValueError, "axis=-1"),
        ({"statistics": lambda x: x.sort()}, ValueError, "read-only"),
        ({"statistics": lambda x: x.absent}, AttributeError, "In the statistic"),
        ({"statistics": partial(lm.mean_test, horizon=50)}, ValueError, "limit for 40"),
        ({"statistics": partial(lm.mean_test, d=[0.1, 0.2])}, TypeError, "one number"),
        ({"replications": 1e3}, TypeError, "must be an integer"),
        ({"replications": 10**15}, MemoryError, "keep_values=False"),
        ({"levels": 5}, ValueError, "between 0 and 1"),
        ({"executor": 4}, TypeError, "concurrent.futures"),
    ],
)
def test_mistakes_are_named(change, error, message):
    with pytest.raises(error, match=message):
        mc.run(**{"process": NOISE, "statistics": "hac", "replications": 10} | change)


@once
def test_what_a_result_cannot_give_is_named():
    result = mc.run(NOISE, ["hac", "dm"], 10, keep_values=False, grid={"sigma": [1, 2]})
    for call, message in [
        (lambda: result.values("hac"), "keep_values=True"),
        (lambda: result.rejection_rates(0.02), "keep_values=True"),
        (lambda: result.values(), "statistic must be one of 'hac', 'dm'"),
        (lambda: result.values("hac", sigma=3), "No design has"),
        (result.accuracy, "No statistic has given the field 'd'"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
