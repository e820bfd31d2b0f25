import doctest
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
import released

import lmcore as lm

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
    assert "lm" in namespace


def test_the_api_reference_follows_the_docstrings():
    tool = runpy.run_path(str(ROOT / "tools" / "api_reference.py"))
    assert tool["PAGE"].read_text(encoding="utf-8") == tool["text"](), "run ./dev docs"


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", page.read_text("utf-8")):
            assert (page.parent / path).exists(), (page.name, path)
            if anchor:
                text = (page.parent / path).read_text("utf-8").lower()
                assert f"# {anchor.replace('-', ' ')}\n" in text, (page.name, anchor)


def test_the_size_study(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["size_study.py", "5000"])
    runpy.run_path(str(ROOT / "examples" / "size_study.py"), run_name="__main__")
    mac, efb, calibrated = map(float, re.findall(r"([\d.]+)%", capsys.readouterr().out))
    assert 3.5 < calibrated < 6.5 < efb < mac < 18


def test_the_examples_in_the_docstrings():
    runner = doctest.DocTestRunner()
    for name, item in [*released.public().items(), ("us_cpi", lm.datasets.us_cpi)]:
        members = vars(item).values() if isinstance(item, type) else ()
        for text in (part.__doc__ for part in (item, *members) if callable(part)):
            runner.run(
                doctest.DocTestParser().get_doctest(text or "", {"lm": lm, "np": np}, name, None, 0)
            )
    assert runner.tries > 10
    assert not runner.failures
