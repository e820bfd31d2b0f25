"""Shares, growth, early looks and stops, and folders that must never mix two studies."""

import json
import shutil
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from studies import STUDIES, content, resampled_mean

import lmcore as lm
from lmcore import montecarlo as mc
from lmcore._cli.commands import main
from lmcore._montecarlo import store
from lmcore._montecarlo.job import Job

pytestmark = pytest.mark.usefixtures("own_tables")
once = pytest.mark.once
run = partial(mc.run, rng=1, workers=1)
PROCESS = partial(lm.simulate.arfima, 50, 0.2)
FORMAT_1 = Path(__file__).parents[1] / "reference" / "montecarlo-format-1"


def noise(size, rng, c=0.0):
    return rng.standard_normal((size, 20)) + c


def mean(x):
    return x.mean(axis=1)


def process_in(script, **variables):
    namespace = {"__name__": "script", **variables}
    exec(dedent(script), namespace)
    return namespace["process"]


@pytest.fixture
def computed(monkeypatch):
    """The replications of each design and statistic, apart from the checks of eight."""
    counts, original = Counter(), Job.run

    def counting(job, start, stop, names, *rest):
        block = original(job, start, stop, names, *rest)
        if stop > 8:
            counts.update({(job.number, name): block.stop - start for name in names})
        return block

    monkeypatch.setattr(Job, "run", counting)
    return counts


@once
@pytest.mark.parametrize("keep_values", [True, False])
@pytest.mark.parametrize("name", STUDIES)
def test_shares_merge_to_the_whole_run(name, keep_values, tmp_path):
    study = partial(run, **STUDIES[name], replications=1100, keep_values=keep_values)
    folders = [tmp_path / str(i) for i in range(7)]  # more than there are batches
    for i, folder in enumerate(folders):
        study(shard=(i, 7), checkpoint=folder)
        study(shard=(i, 7), checkpoint=tmp_path / "shared")
    whole = content(study())
    assert content(mc.merge(folders[::-1], tmp_path / "all")) == whole
    assert content(mc.load(tmp_path / "shared")) == whole


@once
def test_shares_are_equal_over_many_small_designs(tmp_path):
    study = partial(run, noise, mean, 256, grid={"c": range(12)})
    done = [study(shard=(i, 4), checkpoint=tmp_path).remaining()["done"].sum() for i in range(4)]
    assert done == [3 * 256] * 4


@once
def test_merge_and_status_name_what_is_missing(tmp_path, capsys):
    study, folders = partial(run, PROCESS, "mac", 2048), [str(tmp_path / str(i)) for i in range(4)]
    for i in (0, 2):
        study(shard=(i, 4), checkpoint=folders[i])
    target = str(tmp_path / "all")
    assert main(["merge", *folders, target]) == 2
    assert "share 1, 3 of 4" in capsys.readouterr().err
    assert main(["status", target]) == 0
    assert "1,024 of 2,048 replications remain" in capsys.readouterr().out
    main(["status", target, "--json"])
    found = json.loads(capsys.readouterr().out)
    assert (found["missing_shares"], found["remaining"][0]["done"]) == ([1, 3], 1024)
    study(shard=(1, 4), checkpoint=folders[1], rng=2)
    with pytest.raises(ValueError, match=r"Cannot add .*1\. .* different study: key"):
        mc.merge(folders, target)
    assert content(study(checkpoint=target)) == content(study())


@once
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shard": (2, 2)}, "counted from 0"),
        ({"shard": (0, 2), "rng": None}, "same seed"),
        ({"shard": (0, 2), "checkpoint": None}, "needs a checkpoint"),
        ({"shard": (0, 2), "target_se": 0.1}, "cannot go with shard"),
        ({"target_se": 0}, "positive"),
    ],
)
def test_refusals(options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        run(noise, mean, 10, **{"checkpoint": tmp_path} | options)


@once
@pytest.mark.parametrize("options", [{}, {"keep_values": False, "quantiles": True}])
def test_a_study_grows_by_what_is_new(options, tmp_path, computed):
    study = partial(run, partial(lm.simulate.arfima, 101), **options)
    small, large = ["hac", resampled_mean], ["efb", "hac", mean, resampled_mean]
    study(small, 512, grid={"d": [0.1, 0.3]}, checkpoint=tmp_path)
    computed.clear()
    grown = study(large, 768, grid={"d": [0.3, 0.2, 0.1]}, checkpoint=tmp_path)
    old = {(design, name) for design in (0, 2) for name in ("hac", "resampled_mean")}
    assert len(computed) == 12
    assert all(count == (256 if cell in old else 768) for cell, count in computed.items())
    fresh = study(large, 768, grid={"d": [0.3, 0.2, 0.1]})
    assert content(grown) == content(fresh)
    loaded = mc.load(tmp_path)
    assert_array_equal(loaded.quantiles("efb", d=0.2), fresh.quantiles("efb", d=0.2))
    assert loaded.complete
    computed.clear()
    again = study(small, 768, grid={"d": [0.1]}, checkpoint=tmp_path)
    assert not computed
    assert content(again) == content(study(small, 768, grid={"d": [0.1]}))


@pytest.mark.parametrize("n", [50, 101, 3953, 17_011])
def test_the_bits_of_a_statistic_do_not_depend_on_the_others(n):
    known = {name: name for name in ("hac", "mac", "local-whittle", "low-frequency")}
    known |= {"wide": partial(lm.local_whittle, m=n // 2), "own": mean}
    study = partial(run, partial(lm.simulate.arfima, n, 0.3), replications=9)
    alone = {name: study({name: own}).values() for name, own in known.items()}
    for pair in combinations(known, 2):
        both = study({name: known[name] for name in pair})
        for name in pair:
            assert_array_equal(both.values(name), alone[name])


@once
def test_format_1_grows_and_keeps_its_files(tmp_path, computed):
    folder = shutil.copytree(FORMAT_1, tmp_path / "study")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    study = partial(run, lm.simulate.arfima, rng=7, batch_size=8)
    with pytest.raises(ValueError, match="different study"):
        study(["mac", "gph"], 20, grid={"n": 32, "d": [0, 0.4]}, checkpoint=folder)
    assert before == {path.name: path.read_bytes() for path in folder.iterdir()}
    larger = partial(study, ["mac", "hac", "gph"], 20, grid={"n": 32, "d": [0, 0.1, 0.3]})
    grown = larger(checkpoint=folder)
    assert {(0, "mac"), (2, "gph")}.isdisjoint(computed)
    # Further fields have values only from the replications that were added.
    known = grown.summary()["failed"] == 0
    assert set(grown.summary()["field"][~known]) == {"se", "mean", "bandwidth", "objective"}
    assert_allclose(grown.summary()["mean"][known], larger().summary()["mean"][known], rtol=1e-9)
    assert mc.load(folder).complete
    before["study-format-1.json"] = before.pop("study.json")
    assert all((folder / name).read_bytes() == data for name, data in before.items())


@once
def test_each_design_stops_at_its_target(tmp_path):
    study = partial(run, noise, "dm", 10**12, grid={"c": [0, 0.45]}, target_se=0.004, levels=0.05)
    result = study()
    rates = result.rejection_rates()
    assert (rates["se"] <= 0.004).all()
    assert (rates["se"] > 0.003).all()
    assert rates["replications"][1] > 2 * rates["replications"][0]
    assert content(study(workers=3, block_size=256)) == content(result)
    run(noise, "dm", 3000, grid={"c": [0, 0.45]}, levels=0.05, checkpoint=tmp_path)
    assert content(study(checkpoint=tmp_path)) == content(result) == content(mc.load(tmp_path))
    assert result.complete
    assert np.isfinite(result.size_adjusted_power({"c": 0})["se"]).all()
    assert run(noise, "dm", 10**6, levels=[], target_se=0.02).summary()["se"].max() <= 0.02
    assert run(noise, mean, 1000, target_se=1e-9).replications == 1000
    assert run(noise, mean, 10**6, target_se=0.005).summary()["se"] == pytest.approx(
        0.0047, abs=3e-4
    )


@once
@pytest.mark.parametrize("factor", ["{}", "SETTINGS[{}]"])
def test_a_change_that_only_a_later_design_sees(factor, tmp_path):
    script = """
        def scale():
            return FACTOR

        def process(size, rng, scaled):
            return rng.standard_normal((size, 20)) * (scale() if scaled else 1)
    """
    old, new = (
        process_in(
            script.replace("FACTOR", factor.format(k if factor == "{}" else 0)), SETTINGS=[k]
        )
        for k in (2, 50)
    )
    study = partial(run, statistics=mean, replications=512, grid={"scaled": [False, True]})
    study(old, checkpoint=tmp_path / "a", shard=(0, 2))
    with pytest.raises(ValueError, match="different study"):
        study(new, checkpoint=tmp_path / "a")
    study(new, checkpoint=tmp_path / "b", shard=(1, 2))
    with pytest.raises(ValueError, match="different study"):
        mc.merge([tmp_path / "a", tmp_path / "b"], tmp_path / "all")


@once
def test_a_run_that_is_overtaken_is_refused(tmp_path):
    class Overtaken(ThreadPoolExecutor):
        def submit(self, *arguments):
            run(noise, mean, 256, rng=2, checkpoint=tmp_path)
            return super().submit(*arguments)

    with Overtaken(1) as pool, pytest.raises(ValueError, match="different study: key"):
        run(noise, mean, 512, executor=pool, checkpoint=tmp_path)
    assert content(mc.load(tmp_path)) == content(run(noise, mean, 256, rng=2))


@once
def test_shares_start_together_on_one_folder_with_a_stale_lock(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_STALE_LOCK", 0.5)
    (tmp_path / ".lock").mkdir()
    study = partial(run, noise, mean, 2048)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: study(shard=(i, 4), checkpoint=tmp_path), range(4)))
    assert content(mc.load(tmp_path)) == content(study())


@once
def test_any_damage_and_a_foreign_block_are_computed_again_once(tmp_path):
    study = partial(run, noise, mean, 16, batch_size=16)
    expected, block = content(study(checkpoint=tmp_path / "a")), "block-0-0-16.zip"
    study(rng=2, checkpoint=tmp_path / "b")
    whole = (tmp_path / "a" / block).read_bytes()
    flips = (whole[:k] + bytes([whole[k] ^ 0x41]) + whole[k + 1 :] for k in range(-140, -1, 2))
    for k, data in enumerate([(tmp_path / "b" / block).read_bytes(), b"", *flips]):
        (tmp_path / "a" / block).write_bytes(data)
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert content(study(checkpoint=tmp_path / "a")) == expected
            assert content(study(checkpoint=tmp_path / "a")) == expected
        assert (k < 2) <= len(caught) <= 1


@once
@pytest.mark.parametrize("batch_size", [1, 4, 256])
def test_what_changes_no_result_is_accepted(batch_size, tmp_path):
    script = """
        def process(size, rng):
            {}
            global CALLS
            CALLS += 1
            return rng.standard_normal((20, size)).T if size else None
    """
    for k, docstring in enumerate(["", "'Nosie.'", "'Noise.'"]):
        process = process_in(script.format(docstring), T=k, CALLS=k)
        study = partial(
            run, process, ["hac", resampled_mean], [5, 300, 100][k], batch_size=batch_size
        )
        assert content(study(checkpoint=tmp_path)) == content(study())
    path = tmp_path / "study.json"
    stored = json.loads(path.read_text())
    own = stored["study"]["process"]
    other = {key.replace("Python 3", "Python 2"): value for key, value in own.items()}
    stored["study"]["process"] = other | {"constants": {"T": 7}}
    path.write_text(json.dumps(stored))
    assert content(study(checkpoint=tmp_path)) == content(study())


def shifted(size, rng, errors, c):
    return getattr(errors, "ppf", errors)(rng.uniform(0.001, 0.999, (size, 30))) + c


@once
@pytest.mark.parametrize(
    "make",
    [stats.t, lambda k: stats.t(k).ppf, lambda k: partial(lambda own, p: own.ppf(p), stats.t(k))],
)
def test_objects_in_a_grid_are_told_apart(make, tmp_path):
    def power(freedoms, **options):
        grid = [{"errors": make(k), "c": c} for k in freedoms for c in (0, 0.4)]
        return run(shifted, "dm", 256, grid=grid, **options).size_adjusted_power({"c": 0})["power"]

    expected = np.r_[power([2], checkpoint=tmp_path), power([30])]
    assert_array_equal(power([30, 2], checkpoint=tmp_path), expected[[2, 3, 0, 1]])
    assert_array_equal(mc.load(tmp_path).size_adjusted_power({"c": 0})["power"], expected)
