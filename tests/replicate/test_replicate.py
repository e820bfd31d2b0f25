"""The tables of the papers. Distances are in standard errors of both simulations."""

import json

import numpy as np
import pytest

from lmcore._cli import main
from lmcore._replicate import STUDIES, Settings
from lmcore._replicate.study import Simulation

pytestmark = pytest.mark.once


def selection(replications, design):
    def select(row):
        return all(row[key] in np.atleast_1d(wanted) for key, wanted in design.items())

    return Settings(replications, select=select, progress=False)


def distances(name, replications, columns=None, **design):
    cells = STUDIES[name].cells(selection(replications, design))
    return np.array(
        [cell.distance for cell in cells if not columns or cell.column.startswith(columns)]
    )


@pytest.mark.parametrize(
    ("name", "columns", "design", "cells"),
    [
        ("hp-1", ("LW", "W(0)"), {"n": [60, 300]}, 24),
        ("hp-2", ("LW", "W(0)"), {"n": [60, 300]}, 24),
        ("hp-3", None, {}, 108),
        ("hp-15", None, {"n": [60, 300]}, 126),
        ("hp-16", None, {"n": [300]}, 63),
        ("klw-7", None, {"n": 2000, "d": 0.2}, 60),
        ("thesis-3.4", ("WB",), {"n": 250, "part": "ma"}, 3),
        ("thesis-3.5", None, {"n": [250, 500]}, 80),
        ("thesis-3.6", None, {"n": 250, "d": 0.2, "tau": 0.75}, 32),
    ],
)
def test_the_parts_that_the_manual_says_agree(name, columns, design, cells):
    found = distances(name, 1000, columns, **design)
    assert found.size == cells
    assert abs(found).max() < 4
    assert np.sqrt(np.mean(found**2)) < 1.6


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("klw-1", {"n": 250, "d1": 0.2}),
        ("klw-2", {"n": 250, "d1": 0.2}),
        ("klw-3", {"n": [250, 500]}),
        ("klw-4", {"n": [250, 500]}),
        ("klw-5", {"n": [250, 500]}),
        ("klw-6", {"n": 250, "d": 0.2}),
        ("klw-7", {"n": 250, "d": 0.2}),
        ("klw-8", {"n": 250, "d": 0.2}),
    ],
)
def test_the_mean_gap_from_the_print_does_not_drift(name, design):
    """Rows are independent, and the mean distance of a row has a variance of at most one."""
    found = distances(name, 1000, **design)
    rows = len(STUDIES[name].rows(selection(1000, design)))
    assert abs(found.mean()) < 3 / np.sqrt(rows)
    if name not in ("klw-3", "klw-4", "klw-5"):  # which are not solved
        assert np.sqrt(np.mean(found**2)) < 2


@pytest.mark.parametrize(
    "name", [k for k, study in STUDIES.items() if isinstance(study, Simulation)]
)
def test_every_simulation_fills_its_first_and_last_rows(name):
    rows = STUDIES[name].rows(Settings())
    ends = (
        rows[0].design,
        [row.design for row in rows if row.design["n"] == rows[0].design["n"]][-1],
    )
    cells = list(STUDIES[name].cells(Settings(20, select=lambda design: design in ends)))
    assert len(cells) == sum(len(row.cells) for row in rows if row.design in ends)
    assert np.isfinite([(cell.ours, cell.distance) for cell in cells]).all()


def test_the_command_lists_prints_and_resumes(capsys, tmp_path):
    assert main(["replicate"]) == 0
    assert len([line for line in capsys.readouterr().out.splitlines() if line[:3] == "hp-"]) == 16
    arguments = ["replicate", "KLW-5", "--replications", "200", "--checkpoint", str(tmp_path)]
    assert main(arguments) == 0
    text = capsys.readouterr().out
    assert main([*arguments, "--json", "--plot", str(tmp_path / "cells.png")]) == 0
    (table,) = json.loads(capsys.readouterr().out)["tables"]
    assert f"{table['agreeing']} of 20 cells are within 3 standard errors (200 replications" in text
    assert (table["cells"][2]["printed"], text.count("*")) == (0.364, 20 - table["agreeing"])
    assert "chosen on the same cells" in text
    assert len(table["notes"]) == 2
    assert (tmp_path / "cells.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["klw-9"], "no table 'klw-9'"),
        (["klw-1", "hp-4"], "hp-4 needs real data"),
        (["hp-4", "--data", "."], "us_cpi_nsa_monthly.csv is missing"),
        (["klw-1", "--replications", "1"], "at least 2"),
        (["klw-1", "--plot", "cells.doc"], "must end in"),
    ],
)
def test_mistakes_are_named(arguments, message, capsys):
    assert main(["replicate", *arguments]) == 2
    assert message in capsys.readouterr().err
