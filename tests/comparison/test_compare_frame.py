import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore._cli import main

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]
DATES = pd.date_range("2001-01-01", periods=400, freq="MS")


def cross_validation(rng, steps=3, spacing=1, windows=60, shops=("north", "south")):
    rows = [
        (shop, DATES[cutoff + step], DATES[cutoff])
        for shop in shops
        for cutoff in range(0, windows * spacing, spacing)
        for step in range(1, steps + 1)
    ]
    table = pd.DataFrame(rows, columns=["unique_id", "ds", "cutoff"])
    table["y"] = np.sin(table.ds.dt.month)
    table["old"], table["new"] = table.y.to_numpy() + rng.normal(size=(2, len(table))) * [[2], [1]]
    return table.assign(**{"new-lo-90": table.new - 1}).sample(frac=1, random_state=1)


def squared(table):
    return table[["old", "new"]].sub(table.y, axis=0) ** 2


def command(capsys, table, path, *flags):
    table.to_csv(path := path / "table.csv", index=False)
    status, output = main(["compare", str(path), *map(str, flags)]), capsys.readouterr()
    assert status == 0, output.err
    return json.loads(output.out) if "--json" in flags else output


@pytest.mark.parametrize(
    ("steps", "spacing", "step", "horizon"),
    [
        (1, 1, None, 1),
        (3, 1, None, 3),
        (3, 3, None, 1),
        (5, 2, None, 3),
        (5, 2, 2, 1),
        (5, 1, 4, 4),
    ],
)
def test_the_horizon_follows_from_the_cutoffs(steps, spacing, step, horizon, rng, capsys, tmp_path):
    table = cross_validation(rng, steps, spacing)
    own = table[table.unique_id == "south"]
    if step:
        own = own[own.cutoff + pd.DateOffset(months=step) == own.ds]
    losses = squared(own).groupby(own.ds if step or steps == 1 else own.cutoff).mean()
    expected = lm.compare_losses(losses, horizon)
    for frame in (table, pl.from_pandas(table)):
        assert lm.compare_frame(frame, step=step)["south"].verdict == expected.verdict
    flags = ["--actual", "y", "--forecasts", "old", "new", "--json", *["--step", step] * bool(step)]
    found = command(capsys, table, tmp_path, *flags)["entities"]["south"]
    assert (found["horizon"], found["verdict"]) == (horizon, expected.verdict)


def test_one_window_of_many_series_is_summed_up_and_called_inconclusive(rng, capsys, tmp_path):
    table = cross_validation(rng, 12, windows=1, shops=range(40))
    means = squared(table).groupby(table.unique_id).mean()
    row = f"new {np.sum(means.new < means.old)} {np.median(means.new / means.old):.3f} 0 0 0 40 0"
    output = command(capsys, table, tmp_path, "--actual", "y", "--forecasts", "old", "new")
    for text in (str(lm.compare_frame(table)), output.out):
        assert text.startswith("Summary of 40 entities, against old")
        assert row in " ".join(text.split())
    assert output.err.count("\n") < 40
    alone = table[table.unique_id == 0].drop(columns="unique_id")
    assert lm.compare_frame(alone).outcomes == lm.compare_frame(table, pool=True).outcomes


def test_the_summary_counts_each_side_and_the_entities_without_a_result(rng):
    factors = {"a": 9, "b": 9, "c": 1 / 9, "d": 1}
    parts = {k: pd.DataFrame(rng.chisquare(1, (300, 2)) * [x, 1]) for k, x in factors.items()}
    parts["short"] = parts["a"][:2]
    long = pd.concat(parts, names=["id", "t"]).set_axis(["old", "new"], axis=1)
    text = str(lm.compare_losses(lm.panel(long, "id", "t")))
    assert text.splitlines()[3].split()[3:] == ["2", "1", "1", "0", "1"]
    assert "\na: new has the lower mean loss" in text


def test_rows_by_model_give_what_columns_by_model_give(rng, capsys, tmp_path):
    wide = cross_validation(rng, 1, shops=["x"]).sort_values("ds")[["ds", "y", "old", "new"]]
    expected = lm.compare(wide.set_index("ds").y, wide.set_index("ds")[["new", "old"]], loss="mae")
    long = wide.melt(["ds", "y"], var_name="name").sample(frac=1, random_state=1)
    chosen = {"model": "name", "models": ["new", "old"]}
    assert lm.compare_frame(long, "y", "value", loss="mae", **chosen).verdict == expected.verdict
    long["error"] = abs(long.y - long.value)
    assert lm.compare_frame(long, losses="error", **chosen).verdict == expected.verdict
    for flags in (
        ["--losses", "error"],
        ["--actual", "y", "--forecasts", "value", "--loss", "mae"],
    ):
        flags += ["--model", "name", "--models", "new", "old", "--json"]
        assert command(capsys, long, tmp_path, *flags)["verdict"] == expected.verdict


def test_quantiles_are_averaged_and_a_lacking_row_is_a_gap(rng):
    keys = pd.MultiIndex.from_product([range(50), [0.1, 0.5, 0.9], ["a", "b"]], names=[*"tqm"])
    long = keys.to_frame(index=False).assign(y=lambda x: np.cos(x.t), f=rng.normal(size=300))
    error = long.y - long.f
    losses = np.maximum(long.q * error, (long.q - 1) * error).groupby([long.t, long.m]).mean()
    roles = {"time": "t", "model": "m", "quantile": "q"}
    found = lm.compare_frame(long, "y", "f", **roles)
    assert found.mean_loss == pytest.approx(losses.unstack().mean().to_dict())
    with pytest.raises(ValueError, match=r"b has no loss at 20.*drop_missing"):
        lm.compare_frame(long.drop(121), "y", "f", **roles)
    found = lm.compare_frame(long.drop(121), "y", "f", **roles, drop_missing=True)
    assert found.mean_loss == pytest.approx(losses.unstack().drop(20).mean().to_dict())
    with pytest.raises(ValueError, match="More than one row has t 0, m a"):
        lm.compare_frame(long, "y", "f", time="t", model="m")
    with pytest.raises(ValueError, match="different values of 'y' at 0"):
        lm.compare_frame(long.assign(y=long.f), "y", "f", **roles)


def test_pooling_scales_each_entity_and_counts_all_rows_alike(rng, capsys, tmp_path):
    table = cross_validation(rng, 1, windows=80, shops=[*"abc"]).drop(
        columns=["cutoff", "new-lo-90"]
    )
    table = table[(table.unique_id != "c") | (table.ds > DATES[30])]
    losses = squared(table)
    scaled = losses.div(losses.mean(axis=1).groupby(table.unique_id).transform("mean"), axis=0)
    expected = scaled.groupby(table.ds).sum() * 80 / len(table)
    table.loc[table.unique_id == "a", ["y", "old", "new"]] *= 1000
    panel = lm.panel(table, "unique_id", "ds")
    by_entity = lm.losses(panel["y"], panel[["old", "new"]])
    pooled = lm.pool_losses(by_entity)
    assert pooled.index.equals(expected.index)
    assert_allclose(pooled, expected)
    assert (
        lm.compare_losses(by_entity).verdict
        == lm.compare(panel["y"], panel[["old", "new"]]).verdict
    )
    flags = ["--actual", "y", "--forecasts", "old", "new", "--by", "unique_id", "--pool", "--json"]
    verdict = lm.compare_frame(table, "y", id="unique_id", pool=True).verdict
    assert command(capsys, table, tmp_path, *flags)["verdict"] == verdict
    assert verdict == lm.compare_losses(expected).verdict


def test_a_file_of_losses_gives_the_figures_and_dates_of_the_verdict(rng, capsys, tmp_path):
    table = pd.DataFrame({"date": DATES, "a": rng.chisquare(1, 400), "b": rng.chisquare(1, 400)})
    table.loc[100, "a"] += 3000
    flags = ["--losses", "a", "b", "--ahead", 12, "--json", "--plot", tmp_path / "plot.png"]
    found = command(capsys, table[::-1], tmp_path, *flags)["rivals"]["b"]
    assert found["episode"] == ["2009-05-01"] * 2
    assert found["interval"] == pytest.approx(
        lm.loss_ratio_test(table.a, table.b).confidence_interval()
    )
    assert found["outlook"]["probability"] == pytest.approx(
        lm.outlook(table.a, table.b, 1, 12).probability
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--actual y --losses old new", "either --actual and --forecasts, or --losses"),
        ("--losses old new --loss mae", "--loss does not go"),
        ("--losses old", "at least two columns"),
        ("--losses old new --step 9", "step must be at most 3"),
        ("--losses old --model nope", "--model must name a column"),
        ("--actual y --forecasts old new --loss pinball", "--loss pinball:0.9"),
    ],
)
def test_flags_that_do_not_fit(flags, words, rng, capsys, tmp_path):
    cross_validation(rng).to_csv(path := tmp_path / "cv.csv", index=False)
    assert main(["compare", str(path), *flags.split()]) == 2
    assert words in capsys.readouterr().err


def test_entities_that_lack_a_model_are_named_and_counted(rng):
    table = cross_validation(rng, 1, shops=[*"abc"]).assign(h=1)
    table.loc[table.unique_id == "b", "new"] = np.nan
    for options in ({}, {"pool": True}):
        with pytest.warns(lm.DegenerateSeriesWarning, match=r"1 of 3 entities, such as 'b'.* new "):
            found = lm.compare_frame(table, drop_missing=True, **options)
        assert [*found.mean_loss] == ["old", "new"]
    assert str(lm.compare_frame(table, drop_missing=True)).startswith("Summary of 3 entities")
    with pytest.raises(ValueError, match=r"No date has all the forecasts\. new is missing"):
        lm.compare_frame(table.assign(new=np.nan), drop_missing=True)


def test_nixtlas_file_needs_no_flags(rng, capsys, tmp_path):
    table = cross_validation(rng)
    summary = command(capsys, table, tmp_path, "--summary").out
    assert str(lm.compare_frame(table)).startswith(summary.strip())


def test_a_files_errors_give_dates_and_no_python_keywords(capsys, tmp_path):
    table = pd.DataFrame({"date": DATES[:40], "y": [0, 1] * 20, "a": 0.5, "b": 0.4})
    table.loc[3, "b"] = 0
    table.to_csv(path := tmp_path / "chances.csv", index=False)
    flags = "--actual y --forecasts a b --loss log-score"
    assert main(["compare", str(path), *flags.split()]) == 2
    error = capsys.readouterr().err
    assert "of b is not finite at 2001-04-01" in error and "nan_policy" not in error
