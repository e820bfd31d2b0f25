import errno
import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from studies import STUDIES, content, random_walk_noise, slow_mean, sometimes_fails

import lmcore as lm
from lmcore import montecarlo as mc
from lmcore._montecarlo.job import Job

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("own_tables")]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
TESTS = Path(__file__).parents[1]
PROCESS = partial(lm.simulate.arfima, 50, 0.2)


@pytest.fixture
def computed(monkeypatch):
    """The sizes of the blocks that were computed."""
    sizes, run = [], Job.run

    def counting(job, start, stop, *rest):
        block = run(job, start, stop, *rest)
        sizes.append(block.stop - start)
        return block

    monkeypatch.setattr(Job, "run", counting)
    return sizes


def child(folder, replications, before=""):
    code = f"""
import functools, lmcore as lm, studies
{before}
process = functools.partial(lm.simulate.arfima, 50, 0.2)
lm.montecarlo.run(process, [studies.slow_mean, "mac"], {replications}, 1, 1, None, {str(folder)!r},
                  block_size=256)
"""
    return subprocess.Popen(
        [sys.executable, "-c", code], cwd=TESTS / "support", stderr=subprocess.PIPE, text=True
    )


@pytest.mark.parametrize("keep_values", [True, False])
@pytest.mark.parametrize("name", STUDIES)
def test_resuming_extending_and_shortening_change_no_bit(name, keep_values, tmp_path, computed):
    run = partial(mc.run, **STUDIES[name], keep_values=keep_values, block_size=512)
    expected = {count: content(run(replications=count, rng=1)) for count in (600, 1000, 1700)}
    designs = len(run(replications=1, rng=1).designs)
    # Eight replications of each design are a check, and an incomplete last batch is repeated.
    for count, rng, work in [(1000, 1, 1000), (1000, None, 0), (1700, 1, 932), (600, 1, 88)]:
        computed.clear()
        assert content(run(replications=count, rng=rng, checkpoint=tmp_path)) == expected[count]
        assert sum(computed) == designs * (work + 8)
    assert content(mc.load(tmp_path)) == expected[1700]


@pytest.mark.filterwarnings("ignore::lmcore.DegenerateSeriesWarning")
@pytest.mark.parametrize("keep_values", [True, False])
def test_a_saved_result_loads_whole_and_can_be_extended(keep_values, tmp_path):
    grid = {"n": np.array([20, 30]), "scale": [np.float64(0.5)]}
    run = partial(
        mc.run, random_walk_noise, [sometimes_fails, "hac"], grid=grid, keep_values=keep_values
    )
    result = run(700, 1)
    result.save(tmp_path / "saved")
    loaded = mc.load(str(tmp_path / "saved"))
    assert (content(loaded), loaded.designs, loaded.complete) == (
        content(result),
        result.designs,
        True,
    )
    assert content(run(900, checkpoint=tmp_path / "saved")) == content(run(900, 1))
    with pytest.raises(ValueError, match="different study: key"):
        run(700, 2).save(tmp_path / "saved")


def test_the_first_format_still_opens(tmp_path):
    """The folder was written by the first release of the format, and must never be regenerated."""
    folder = shutil.copytree(TESTS / "reference" / "montecarlo-format-1", tmp_path / "study")
    loaded = mc.load(folder)
    run = partial(
        mc.run, lm.simulate.arfima, ["mac", "gph"], grid={"n": [32], "d": [0, 0.3]}, batch_size=8
    )
    assert (loaded.complete, loaded.designs[1]) == (True, {"n": 32, "d": 0.3})
    assert_allclose(loaded.summary()["sd"], run(20, 7).summary()["sd"][:14], rtol=1e-9)
    assert_allclose(run(30, checkpoint=folder).values("mac"), run(30, 7).values("mac"), rtol=1e-9)


def test_the_second_format_still_opens(tmp_path):
    """A study with bins that has grown. The folder must never be regenerated."""
    folder = shutil.copytree(TESTS / "reference" / "montecarlo-format-2", tmp_path / "study")
    run = partial(
        mc.run, lm.simulate.arfima, ["mac", "gph"], grid={"n": 32, "d": [0, 0.3]}, batch_size=8
    )
    assert_allclose(mc.load(folder).quantiles("gph"), run(20, 7).quantiles("gph"), rtol=1e-9)
    longer = run(30, checkpoint=folder, keep_values=False, quantiles=True)
    assert_allclose(longer.quantiles("mac"), run(30, 7).quantiles("mac"), rtol=1e-9)


def test_the_files_are_json_and_plain_arrays(tmp_path):
    result = mc.run(PROCESS, "hac", 256, 1, checkpoint=tmp_path)
    assert json.loads((tmp_path / "study.json").read_text())["version"] == 2
    with zipfile.ZipFile(tmp_path / "block-0-0-256.zip") as archive:
        field = json.loads(archive.read("block.json"))["statistics"]["hac"]["fields"]["statistic"]
        values = np.load(archive.open(field["values"]), allow_pickle=False)
    assert (values == result.values()).all()
    assert float.fromhex(field["sums"][1]) == pytest.approx(np.sum(values**2), rel=1e-14)


def scaled_by(factor):
    return lambda x: factor * x[:, 0]


SETTINGS = {"factor": 1.0}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rng": 2}, "key is '0x.*' there"),
        ({"process": partial(lm.simulate.arfima, 50, 0.3)}, "process d is 0.2 there and 0.3 here"),
        (
            {"process": partial(PROCESS, kind="truncated")},
            "kind is not given there and 'truncated'",
        ),
        ({"process": partial(lm.simulate.fgn, 50, 0.2)}, "function is 'arfima' there and 'fgn'"),
        ({"grid": {"sigma": [1, 3]}}, r"grid\[1\] sigma is 2 there and 3 here"),
        ({"statistics": {"a": scaled_by(2)}}, "statistics a factor is 1 there and 2 here"),
        ({"statistics": {"a": lambda x: x[:, 1]}}, "the code of statistics a has changed"),
        ({"statistics": {"b": "mac"}}, "statistics b is not given there"),
        ({"keep_values": False}, "keep_values"),
        ({"batch_size": 128}, "batch_size is 256 there and 128 here"),
        ({"levels": [0.05]}, "levels"),
    ],
)
def test_a_different_study_is_refused_by_name(change, message, tmp_path):
    study = {
        "process": PROCESS,
        "statistics": {"a": scaled_by(1)},
        "rng": 1,
        "grid": {"sigma": [1, 2]},
    }
    mc.run(**study, replications=10, checkpoint=tmp_path)
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=message):
        mc.run(**study | change, replications=20, checkpoint=tmp_path)
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_a_change_that_only_the_values_show_is_refused(tmp_path, monkeypatch):
    run = partial(
        mc.run, PROCESS, {"a": lambda x: SETTINGS["factor"] * x[:, 0]}, checkpoint=tmp_path
    )
    run(300)
    monkeypatch.setitem(SETTINGS, "factor", 1.01)
    with pytest.raises(ValueError, match="first values of value of 'a'"):
        run(600)


def test_another_spelling_of_the_same_study_is_accepted(tmp_path, computed):
    mc.run(PROCESS, "mac", 512, 1, checkpoint=tmp_path)
    same = partial(lm.simulate.arfima, d=0.2, n=50, kind="stationary", workers=1)
    mc.run(same, {"mac": partial(lm.mean_test, method="mac", b=0.6)}, 512, 1, checkpoint=tmp_path)
    assert sum(computed) == 512 + 2 * 8


def test_other_folders_and_formats_are_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    for target in (tmp_path, tmp_path / "thesis.tex"):
        with pytest.raises(FileExistsError, match="Name a new folder"):
            mc.run(PROCESS, "mac", 10, checkpoint=target)
        with pytest.raises(FileNotFoundError, match="no Monte Carlo study"):
            mc.load(target)
    for text, message in [
        ('{"format": "lmcore-montecarlo", "version": 99}', "Upgrade"),
        ("{", "damaged"),
    ]:
        (tmp_path / "study.json").write_text(text)
        with pytest.raises(ValueError, match=message):
            mc.load(tmp_path)


@posix_only
def test_a_killed_run_resumes_also_from_half_written_files(tmp_path, computed):
    with child(tmp_path, 256 * 400) as process:
        while len(list(tmp_path.glob("block-*"))) < 6:
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.01)
        process.kill()
    assert "unfinished" in repr(mc.load(tmp_path))
    cut, flipped = tmp_path / "block-0-256-512.zip", tmp_path / "block-0-768-1024.zip"
    whole = flipped.read_bytes()
    cut.write_bytes(cut.read_bytes()[:3000])
    flipped.write_bytes(whole[:1000] + bytes([whole[1000] ^ 1]) + whole[1001:])
    (tmp_path / ".0123.partial").write_bytes(whole[:500])
    run = partial(mc.run, PROCESS, [slow_mean, "mac"], 256 * 12 + 5, 1)
    with pytest.warns(lm.CheckpointWarning) as caught:
        resumed = run(checkpoint=tmp_path)
    assert len(caught) == 2
    assert sum(computed) <= 256 * (12 - 6 + 2 + 1) + 5
    assert content(resumed) == content(run())


def test_a_full_disk_leaves_the_earlier_blocks(tmp_path, monkeypatch):
    run, flush = partial(mc.run, PROCESS, "mac", 2560, 1, 1, block_size=256), os.fsync

    def full_after_three_blocks(file):
        if len(list(tmp_path.glob("block-*"))) == 3:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        flush(file)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_after_three_blocks)
        with pytest.raises(OSError, match=r"No space left.* written before is intact") as caught:
            run(checkpoint=tmp_path)
    assert (caught.value.errno, len(list(tmp_path.iterdir()))) == (errno.ENOSPC, 4)
    values = mc.load(tmp_path).values()
    assert (values[:768] == run().values()[:768]).all()
    assert np.isnan(values[768:]).all()
    assert content(run(checkpoint=tmp_path)) == content(run())


@posix_only
def test_a_write_that_the_system_cuts_short(tmp_path):
    first = mc.run(PROCESS, [slow_mean, "mac"], 512, 1, checkpoint=tmp_path)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    with child(tmp_path, 1024, limit) as process:
        assert "Cannot write to" in process.stderr.read()
    assert (mc.load(tmp_path).values("mac")[:512] == first.values("mac")).all()
    assert not list(tmp_path.glob(".*"))
