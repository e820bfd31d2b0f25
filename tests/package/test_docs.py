import re
import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

ROOT = Path(__file__).parents[2]
PAGES = {
    page.name: blocks
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
}

pytestmark = pytest.mark.once


@pytest.mark.parametrize("page", PAGES)
def test_the_code_on_a_page_runs_without_errors_or_warnings(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for block in PAGES[page]:
        exec(block, namespace)
    plt.close("all")
    assert "lm" in namespace


def test_the_readme_shows_what_its_example_prints(capsys):
    exec(PAGES["README.md"][0], {})
    quoted = re.findall(r"^> (.*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert capsys.readouterr().out.split() == " ".join(quoted).split()


def test_the_readme_lists_every_page():
    listed = set(
        re.findall(r"\((docs/[\w/-]+\.(?:md|py))\)", (ROOT / "README.md").read_text("utf-8"))
    )
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/tutorials/*.py")]
    assert listed | {"docs/index.md"} == {page.relative_to(ROOT).as_posix() for page in pages}


def tutorial(number):
    (path,) = ROOT.glob(f"docs/tutorials/{number}_*.py")
    try:
        names = runpy.run_path(str(path))
        assert len(plt.get_fignums()) >= 2
    finally:
        plt.close("all")
    return names


def test_the_first_tutorial_finds_what_it_says():
    names = tutorial(1)
    assert names["against_no_change"].outcomes == {"FI": "difference"}
    assert names["against_ar"].outcomes == {"FI": "no evidence"}


def test_the_second_tutorial_finds_what_it_says(capsys):
    report = tutorial(2)["report"]
    pvalues = map(float, re.findall(r"p = ([\d.]+)", capsys.readouterr().out))
    assert [p < 0.05 for p in pvalues] == [True, False, True, True]
    assert "imitate some of this memory" in report.verdict


def test_the_third_tutorial_finds_what_it_says():
    names = tutorial(3)
    rates = names["size"].rejection_rates(0.05).where(statistic="blocks")["rate"]
    assert rates[0] == pytest.approx(0.05, abs=0.009) and (np.diff(rates) > 0).all()
    cutoff = next(iter(names["null"].quantile_table(probabilities=0.95, d=0.0)))
    assert cutoff["quantile"] == pytest.approx(stats.t(7).ppf(0.975), abs=4 * cutoff["se"])


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text("utf-8")):
            assert (page.parent / path).exists(), (page.name, path)
            if anchor:
                text = (page.parent / path).read_text("utf-8").lower().replace(",", "")
                assert f"# {anchor.replace('-', ' ')}\n" in text, (page.name, anchor)


def test_the_size_study(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["size_study.py", "5000"])
    runpy.run_path(str(ROOT / "examples" / "size_study.py"), run_name="__main__")
    mac, efb, calibrated = map(float, re.findall(r"([\d.]+)%", capsys.readouterr().out))
    assert 3.5 < calibrated < 6.5 < efb < mac < 18
