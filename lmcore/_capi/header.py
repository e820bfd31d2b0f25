"""The declarations of lmcore_api.h.

tools/write_interfaces.py runs this file before lmcore is built, so it imports nothing of lmcore.
"""

import re
from pathlib import Path
from typing import NamedTuple


class Function(NamedTuple):
    """The C type of the result, and that of each parameter by its name."""

    result: str
    parameters: dict[str, str]


class Header(NamedTuple):
    """All in the header's order, and without the prefix of the names."""

    version: tuple[int, int]
    enums: list[dict[str, int]]
    handles: list[str]
    functions: dict[str, Function]


def _each(pattern: str, separator: str, text: str) -> list[tuple[str, ...]]:
    """Match every item of a list, since one passed over would shift the rest of the table."""
    matches = []
    for item in filter(None, map(str.strip, text.split(separator))):
        if not (match := re.fullmatch(pattern, item)):
            raise ValueError(f"lmcore_api.h has {item!r}, which is not of the form {pattern}.")
        matches.append(match.groups())
    return matches


def parse(text: str) -> Header:
    """Read a header that is written as lmcore_api.h is."""
    text = " ".join(re.sub(r"(?s:/\*.*?\*/)|//.*", " ", text).split())
    defined = dict(re.findall(r"#define LMCORE_API_(\w+) (\d+)", text))
    enums = [
        {name: int(value) for name, value in _each(r"LMCORE_(\w+) = (-?(?:0|[1-9]\d*))", ",", body)}
        for body in re.findall(r"\benum\b[\w ]*\{(.*?)\}", text)
    ]
    (table,) = re.findall(r"struct lmcore_api \{ int major, minor;(.*?)\}", text)
    functions = {}
    for result, name, listed in _each(r"([\w *]+) \(\*(\w+)\)\( ?(?:void|(.+))\)", ";", table):
        parameters = _each(r"([\w *]+) (\w+)", ",", listed or "")
        functions[name] = Function(result, {own: kind for kind, own in parameters})
    handles = re.findall(r"typedef struct lmcore_(\w+) lmcore_\1;", text)
    return Header((int(defined["MAJOR"]), int(defined["MINOR"])), enums, handles, functions)


HEADER = parse((Path(__file__).parents[1] / "include" / "lmcore_api.h").read_text("utf-8"))
CONSTANTS = {name: value for enum in HEADER.enums for name, value in enum.items()}
