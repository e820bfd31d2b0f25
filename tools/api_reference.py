"""Write docs/api.md from the docstrings: ./dev docs."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
MODULES = (
    "",
    ".simulate",
    ".forecast",
    ".realized",
    ".montecarlo",
    ".multivariate",
    ".plot",
    ".datasets",
    ".numba_api",
)
_HEAD = """# API reference

Generated from the docstrings by `./dev docs`. The C and Cython functions are described in
[`lmcore_api.h`](../lmcore/include/lmcore_api.h).
"""
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def _signature(function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty)
        for name, parameter in signature.parameters.items()
        if name != "self"
    ]
    return str(inspect.Signature(bare))


def _item(head: str, text: str) -> str:
    first, *choices = (" ".join(part.split()) for part in re.split(r"^ +- ", text, flags=re.M))
    return "\n  - ".join([f"- `{head}`{':' * bool(text.strip())} {first}".rstrip(), *choices])


def _markdown(docstring: str) -> str:
    summary, *rest = _SECTION.split(docstring.replace("``", "`"))
    parts = [summary.strip()]
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        entries = re.findall(r"^(\S.*)\n?((?:[ \n].*\n?)*?)(?=^\S|\Z)", body.strip(), re.MULTILINE)
        items = [_item(head, text) for head, text in entries]
        verbatim = {"Examples": f"```pycon\n{body.strip()}\n```"}
        verbatim |= dict.fromkeys(("Notes", "References"), body.strip())
        parts += [f"**{title}**", verbatim.get(title, "\n".join(items))]
    return "\n\n".join(parts)


def _entry(level: str, name: str, item: Any) -> Iterator[str]:
    item = getattr(item, "py_func", item)
    yield f"{level} {name}"
    is_model = inspect.isclass(item) and "Parameters" in (item.__doc__ or "")
    if inspect.isfunction(item) or is_model:
        yield f"`{name.rpartition('.')[2]}{_signature(item)}`"
    yield _markdown(inspect.getdoc(item) or "")


def _members(name: str, owner: type) -> Iterator[str]:
    for member in sorted(dir(owner)):
        item = inspect.getattr_static(owner, member, None)
        home = getattr(getattr(item, "fget", item), "__module__", None) or ""
        public = not member.startswith("_") and home.startswith("lmcore")
        if public and (inspect.isfunction(item) or isinstance(item, property)):
            summary = (inspect.getdoc(item) or "").replace("``", "`").partition("\n")[0]
            call = _signature(item) if inspect.isfunction(item) else ""
            yield f"- `{name}.{member}{call}`: {summary}"


def text() -> str:
    """Give the page."""
    parts = [_HEAD.strip()]
    for suffix in MODULES:
        module = import_module(f"lmcore{suffix}")
        items = {name: getattr(module, name) for name in module.__all__}
        parts += [f"## {module.__name__}", _markdown(inspect.getdoc(module) or "")]
        if constants := [f"`{name}`" for name, item in items.items() if isinstance(item, int)]:
            parts.append(f"Constants: {', '.join(constants)}.")
        for name, item in sorted(items.items(), key=lambda pair: inspect.isclass(pair[1])):
            if callable(item):
                parts += _entry("###", f"{suffix[1:]}.{name}".lstrip("."), item)
            if inspect.isclass(item) and (members := list(_members(name, item))):
                parts += ["**Members**", "\n".join(members)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
