"""A Sphinx extension that makes a site of pages which are written to be read in the repository.

The README is the first page, its table of the manual gives the navigation, and the table in
docs/api.md names the modules to document.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from lmcore._core.public import HOMES

ROOT = Path(__file__).parents[1]
GENERATED = ROOT / "docs" / "generated"
README = (ROOT / "README.md").read_text("utf-8")
MODULES = re.findall(r"^\| `(lmcore\S*)` \|", (ROOT / "docs/api.md").read_text("utf-8"), re.M)
_LINK = re.compile(r"\[([^]]*)\]\(([^)#]+)([^)]*)\)")
_TOPICS = {
    "_comparison": "Comparing forecasts",
    "_inference": "The mean and its variance",
    "_distributions": "The mean and its variance",
    "_estimators": "Estimating d",
    "_hurst": "Estimating d",
    "_diagnostics": "Diagnostics",
    "_spectral": "Spectra and filters",
}


def _toctree(pages: list[str], options: str = "") -> str:
    return "\n".join(["", "```{toctree}", options, *pages, "```", ""])


def _guide() -> str:
    parts = ["# Manual"]
    for task, links in re.findall(r"^\| ([^|]+) \| (\[.*) \|$", README, re.M):
        pages = [
            f"/{page}" for page in re.findall(r"\(docs/([\w-]+)\.md\)", links) if page != "api"
        ]
        parts.append(_toctree(pages, f":caption: {task}\n:maxdepth: 1\n"))
    return "\n".join(parts)


def _section(module: str, name: str, item: Any) -> str:
    if inspect.isclass(item):
        return "Warnings" if issubclass(item, Warning) else "Classes"
    return (
        _TOPICS.get(HOMES[name].partition(".")[0], "Others") if module == "lmcore" else "Functions"
    )


def _module_page(name: str) -> str:
    module, order = import_module(name), [*_TOPICS.values(), "Others", "Functions", "Classes"]
    sections: dict[str, list[str]] = {title: [] for title in (*order, "Warnings")}
    items = {own: getattr(module, own) for own in module.__all__}
    for own, item in items.items():
        if callable(item):
            sections[_section(name, own, item)].append(own)
    lines = [name, "=" * len(name), "", f".. automodule:: {name}", ""]
    if constants := [f"``{own}``" for own, item in items.items() if isinstance(item, int)]:
        lines += [f"Constants: {', '.join(constants)}.", ""]
    for title, names in sections.items():
        if names:
            lines += [title, "-" * len(title), "", ".. autosummary::", f"   :toctree: {name}"]
            lines += ["   :nosignatures:", "", *(f"   {own}" for own in names), ""]
    return "\n".join(lines)


def _write_pages(*_: Any) -> None:
    GENERATED.mkdir(exist_ok=True)
    pages = {"manual.md": _guide()} | {f"{name}.rst": _module_page(name) for name in MODULES}
    for name, text in pages.items():
        if not (path := GENERATED / name).exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")


def _on_the_site(link: re.Match[str]) -> str:
    """Lead to a tutorial's page, and drop links into the repository, but for files to download."""
    words, path, anchor = link.groups()
    if path.startswith("tutorials/"):
        return f"[{words}](generated/{path.removesuffix('.py')}.rst)"
    if path.startswith("../") and Path(path).suffix not in (".h", ".py"):
        return words
    return f"[{words}]({path}{anchor})"


def _adapt(_: Any, page: str, source: list[str]) -> None:
    text = source[0]
    if page == "index":
        text = re.sub(r"\]\((docs/)?", lambda found: "](" if found[1] else "](../", README)
        text += _toctree(["generated/tutorials/index", "generated/manual", "api"], ":hidden:\n")
    elif page == "api":
        text = re.sub(r"(?m)^\| `(lmcore\S*)`", r"| [`\1`](generated/\1.rst)", text)
        text += _toctree([f"generated/{name}" for name in MODULES], ":hidden:\n")
    if not page.startswith("generated/"):
        source[0] = _LINK.sub(_on_the_site, text)


def setup(app: Any) -> None:
    """Join the build."""
    app.connect("config-inited", _write_pages)
    app.connect("source-read", _adapt)
