"""Programs, seeds and pickles from every release keep working."""

import json
import pickle
import pickletools
import subprocess
import sys
import zipfile
from copy import deepcopy
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pytest
import released

RELEASES = {
    path.stem: zipfile.Path(path)
    for path in sorted(Path(__file__).parents[1].glob("reference/release-*.zip"))
}
CONTENT = {name: json.loads((path / "content.json").read_text()) for name, path in RELEASES.items()}
_BY_RATIOS = ("included", "adjusted_pvalues", "set_pvalues", "d")
# Results that were wrong, and whose right values other tests hold.
CORRECTED = {
    "local_whittle taper=hc": ["se", "interval"],
    # A panel's columns lost the names that each entity has alone.
    **{f"panel {name}_test": ["names"] for name in ("dm", "clark_west", "encompassing")},
    # The verdict and the ranking missed large differences, and now follow the ratios.
    "compare": ["outcomes", "verdict"],
    "ranking": ["outcomes", "verdict", *(f"ranking/{name}" for name in _BY_RATIOS)],
    "panel compare": [
        *("actual", "outcomes", "verdict", "ranking/table/rows"),
        *(f"ranking/{name}" for name in _BY_RATIOS),
    ],
    # Beyond one step, its prior rejected too often.
    "low-frequency": ["statistic", "pvalue", "standard_error", "critical", "interval"],
}
# A panel lacked its dates, horizons and notes, or gave an entity the values of its group. Its
# results are joined when they are read, so this holds for its pickles too; see test_routes.py.
_TEXTS = ["table/title", "table/note"]
_DATES = [f"forecast/{name}/index" for name in ("mean", "se", "lower", "upper", "status")]
JOINED_WRONGLY = {
    "panel adaptive_local_polynomial_whittle": ["m"],
    "panel fit_arfima": _DATES,
    "panel fit_arfima bic": _DATES,
    "panel bai_perron": ["dates"],
    "panel system model_confidence_set": _TEXTS,
    "panel system spa_test method=bootstrap rng=1": _TEXTS,
    "panel compare": ["span", "table/note", *(f"ranking/{text}" for text in _TEXTS)],
    "panel backtest": [
        "labels",
        *(
            f"{x}/{model}/columns"
            for x in ("mse", "mean_loss", "relative_mse")
            for model in ("FI", "AR")
        ),
    ],
}
# The default that stood for "not given" is now None.
RENAMED_DEFAULTS = {("exponent_d", "KEYWORD_ONLY", "0.65"): ["exponent_d", "KEYWORD_ONLY", "None"]}
every_object = pytest.mark.parametrize(
    ("release", "label"), [(release, label) for release in CONTENT for label in CONTENT[release]]
)
needs_numpy_2 = pytest.mark.skipif(int(np.__version__[0]) < 2, reason="the pickles are of NumPy 2")


def without(recorded, paths):
    recorded = deepcopy(recorded)
    for path in paths:
        *parents, last = path.split("/")
        reduce(getitem, parents, recorded).pop(last, None)  # the first release had fewer fields
    return recorded


def assert_holds(found, recorded, tolerance, place=""):
    """Later releases may add keys, and rows at the end of a study's summary; nothing else."""
    if place.endswith("/summary/rows"):
        found = found[: len(recorded)]
    if isinstance(recorded, dict):
        for key, item in recorded.items():
            assert_holds(found[key], item, tolerance, f"{place}/{key}")
    elif isinstance(recorded, list):
        for k, pair in enumerate(zip(found, recorded, strict=True)):
            assert_holds(*pair, tolerance, f"{place}/{k}")
    elif isinstance(recorded, float):
        assert found == pytest.approx(recorded, tolerance, tolerance, nan_ok=True), place
    else:
        assert found == recorded, place


@pytest.mark.once
@pytest.mark.parametrize("release", RELEASES)
def test_every_call_keeps_its_meaning(release):
    ours = released.signatures()
    for name, recorded in json.loads((RELEASES[release] / "signatures.json").read_text()).items():
        if not isinstance(recorded, list):
            assert ours[name] == recorded, name
            continue
        recorded = [RENAMED_DEFAULTS.get(tuple(entry), entry) for entry in recorded]
        positional = [entry for entry in recorded if entry[1].startswith("POSITIONAL")]
        assert ours[name][: len(positional)] == positional, name
        assert [entry for entry in recorded if entry not in ours[name]] == [], name
        assert all(entry[2] is not None for entry in ours[name] if entry not in recorded), name


@every_object
def test_draws_and_results_are_the_same(release, label):
    found, recorded = released.content(released.make(label)), CONTENT[release][label]
    recorded = without(recorded, CORRECTED.get(label, []) + JOINED_WRONGLY.get(label, []))
    if label == "functions":
        assert set(found) >= set(recorded)
    else:
        # Instruction sets round differently, which moves the end of a search a little.
        # The fast sampler has single precision.
        rough = ("ETS", "lpwn", "hou_perron", "memory_report", "sampler=fast", "chen-hurvich")
        assert_holds(found, recorded, 1e-5 if any(word in label for word in rough) else 1e-8)


@pytest.mark.once
@needs_numpy_2
@every_object
def test_an_old_pickle_opens_whole(release, label):
    stored = pickle.loads((RELEASES[release] / f"{label}.pickle").read_bytes())
    assert_holds(
        released.content(stored),
        without(CONTENT[release][label], JOINED_WRONGLY.get(label, [])),
        1e-8,
    )
    assert repr(stored) == repr(pickle.loads(pickle.dumps(stored)))


@pytest.mark.once
@needs_numpy_2
@pytest.mark.parametrize("label", ["functions", "mean_test method=efb-calibrated", "fit FI(gph)"])
def test_an_old_pickle_opens_before_lmcore_is_imported(label):
    code = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    for path in RELEASES.values():
        stored = (path / f"{label}.pickle").read_bytes()
        subprocess.run([sys.executable, "-P", "-c", code], input=stored, check=True)


@pytest.mark.once
@pytest.mark.parametrize("release", [name for name in RELEASES if name != "release-1a30201"])
def test_an_old_checkpoint_opens_whole_and_grows(release, tmp_path):
    for file in (RELEASES[release] / "checkpoint").iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    recorded = CONTENT[release]["study of many kinds"]
    assert_holds(released.content(released.montecarlo.load(tmp_path)), recorded, 1e-8)
    grown, fresh = released.checkpoint(40, tmp_path), released.checkpoint(40)
    assert_holds(released.content(grown.table()), released.content(fresh.table()), 1e-7)


@pytest.mark.once
@pytest.mark.parametrize("label", released.MAKERS)
def test_a_new_pickle_names_public_paths_only(label):
    stored = pickle.dumps(released.make(label), protocol=3)  # which keeps module and name together
    names = [text for code, text, _ in pickletools.genops(stored) if code.name == "GLOBAL"]
    private = [
        name for name in names if name.startswith("lmcore") and "._" in name.replace(" ", ".")
    ]
    assert not private
