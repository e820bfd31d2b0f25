"""Write the stubs of the public modules from the functions' own signatures.

A function of data gets an overload for each kind of input, which says whether its result holds
floats, arrays or pandas objects. lmcore/_core/kinds.pyi defines the kinds.
"""

import ast
import inspect
import re
from collections.abc import Iterator
from copy import deepcopy
from functools import cache
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

import lmcore

PACKAGE = Path(__file__).parents[1] / "lmcore"
# Each stub with the file that imports its names.
TABLES = {"__init__": "_names"} | {
    name: name for name in ("forecast", "multivariate", "realized", "simulate")
}
HEADER = """\
# Written by tools/write_stubs.py; to renew it, run ./dev stubs.
# mypy: disable-error-code="overload-overlap, overload-cannot-match"
# pyright: reportOverlappingOverload=false, reportInvalidTypeVarUse=false
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, overload
from ._core import kinds as _k
from ._core.types import Data, DataFrame, Floats, NanPolicy, Series
from ._input.panel import Panel as _Panel
from ._output.panel_result import PanelResult as _PanelResult"""
COMMON = 'def f(*, axis: int | None = None, nan_policy: NanPolicy = "raise", workers: int = 1): ...'


class Kind(NamedTuple):
    """One overload."""

    last: str  # the last argument of one series each
    others: str  # those before it
    several: str | None  # an argument of several series
    number: str  # what the result has for each series
    path: str  # and along time


PANEL = Kind("_Panel", "_Panel", "_Panel | Sequence[_Panel] | Mapping[Any, _Panel]", "", "")
LABELLED = "Series | _k.OneSeries"
KINDS = (
    Kind("_k.AnyShape", "_k.OneSeries | _k.ManySeries", "_k.AnySet", "_k.FloatOrArray", "Floats"),
    Kind("_k.OneSeries", "_k.OneSeries", "_k.OneSet", "float", "Floats"),
    Kind("_k.ManySeries", "_k.OneSeries | _k.ManySeries", "_k.ManySets", "Floats", "Floats"),
    Kind(LABELLED, LABELLED, "_k.LabelledSet", "float", "Series"),
    Kind("DataFrame", f"DataFrame | {LABELLED}", None, "Series", "DataFrame"),
)


@cache
def parsed(module: str) -> ast.Module:
    """Read a module of lmcore."""
    return ast.parse((PACKAGE.parent / f"{module.replace('.', '/')}.py").read_text("utf-8"))


def imports(module: str) -> dict[str, str]:
    """Give the module from which each name is imported."""
    package = module.rpartition(".")[0]
    return {
        alias.name: resolve_name("." * node.level + (node.module or ""), package)
        for node in parsed(module).body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }


def declaration(node: ast.FunctionDef, types: dict[str, str], returns: str) -> str:
    """Write one overload, with other types for some parameters."""
    arguments = deepcopy(node.args)
    for own in (*arguments.args, *arguments.kwonlyargs):
        own.annotation = ast.Name(types[own.arg]) if own.arg in types else own.annotation
    return f"@overload\ndef {node.name}({ast.unparse(arguments)}) -> {returns}: ..."


def bounded(types: dict[str, str]) -> dict[str, str]:
    """Mark the types of data as bounds of type variables.

    With plain types, mypy takes a ``Series[Any]`` as ambiguous, since the last overload fits too.
    """
    return {name: f"<{k} {own}>" for k, (name, own) in enumerate(types.items())}


def of_data(node: ast.FunctionDef, function: Any) -> Iterator[str]:
    """Yield the overloads of a function that takes batches and panels."""
    returned, required = ast.unparse(node.returns or node), node.args.args
    if returned.startswith("Plan["):
        common: Any = ast.parse(COMMON).body[0]
        node.args.kwonlyargs += common.args.kwonlyargs
        node.args.kw_defaults += common.args.kw_defaults
        returned = returned[5:-1]
    required = required[: len(required) - len(node.args.defaults)]
    roles = {own.arg: ast.unparse(own.annotation or own) for own in required}
    single = [name for name, role in roles.items() if "Data" in role or role == "Batch"]
    several = [name for name, role in roles.items() if role == "Several"]
    variables = getattr(inspect.signature(function).return_annotation, "__parameters__", ())

    def types(kind: Kind) -> dict[str, str]:
        own = dict.fromkeys(single, kind.others) | dict.fromkeys(single[-1:], kind.last)
        if single and several:
            wider = kind.number != "float" and kind is not PANEL
            return own | dict.fromkeys(several, "Any" if wider else f"{kind.several}")
        return own | dict.fromkeys(several, f"{kind.several}")

    def result(number: str, path: str) -> str:
        if returned in ("Numbers", "Path"):
            plain = number if returned == "Numbers" else path
            return "Any" if several else plain
        values = [number if own.__name__ == "PerSeries" else path for own in variables]
        return f"{returned}[{', '.join(values)}]" if values else returned

    plain = returned in ("Numbers", "Path")
    yield declaration(node, types(PANEL), result("Series", "Series") if plain else "_PanelResult")
    # Several bandwidths give arrays even for one series, and are left to the last overload.
    one = {"m": "Counts", "exponent": "Exponents"}
    narrowed = {
        own.arg: ast.unparse(own.annotation).replace(
            one[own.arg], "int" if own.arg == "m" else "float"
        )
        for own in (*node.args.args, *node.args.kwonlyargs)
        if own.arg in one and own.annotation
    }
    for kind in KINDS if result("float", "") != result("Any", "Any") else ():
        if kind.several or single:
            yield declaration(node, bounded(types(kind)) | narrowed, result(kind.number, kind.path))
    widest = {name: roles[name].replace("Batch", "Data") for name in single + several}
    yield declaration(node, bounded(widest), result("Any", "Any"))


def of_simulator(node: ast.FunctionDef, systems: bool) -> Iterator[str]:
    """Yield the overloads of a function whose ``size`` settles the dimensions of its draws."""
    one, many = ("_k.Rows", "Floats") if systems else ("_k.Vector", "_k.Rows")
    yield declaration(node, {"size": "None"}, one)
    counted = deepcopy(node)
    place = [own.arg for own in node.args.args].index("size")
    arguments, optional = counted.args, len(node.args.args) - place
    arguments.kwonlyargs[:0] = arguments.args[place:]
    arguments.kw_defaults[:0] = [None, *arguments.defaults[-optional:][1:]]
    del arguments.args[place:], arguments.defaults[-optional:]
    yield declaration(counted, {"size": "int"}, many)
    yield declaration(node, {}, "Floats")


def overloads(home: str, name: str) -> tuple[list[str], dict[str, str]]:
    """Give those of a public name, if it needs any, and the homes of the types that they use."""
    found = (node for node in parsed(home).body if getattr(node, "name", "") == name)
    if not isinstance(node := deepcopy(next(found, None)), ast.FunctionDef):
        return [], {}
    if any(
        ast.unparse(own).startswith(("procedure", "over_panels")) for own in node.decorator_list
    ):
        lines = list(of_data(node, getattr(import_module(home), name)))
    elif (
        "size" in (own.arg for own in node.args.args)
        and ast.unparse(node.returns or node) == "Floats"
    ):
        lines = list(of_simulator(node, home.endswith("systems")))
    else:
        return [], {}
    text = "\n".join(lines).replace("types.Data", "Data")
    used = set(re.findall(r"(?<![\w'-])[A-Z]\w+", text))
    known = {own.name for own in ast.walk(ast.parse(HEADER)) if isinstance(own, ast.alias)}
    needed = (used - known) & vars(import_module(home)).keys()
    return text.split("\n"), {own: imports(home).get(own, home) for own in needed}


def stub(table: str) -> str:
    """Give the text of one stub."""
    public, types, functions = {}, {}, []
    for name, home in imports(f"lmcore.{table}").items():
        lines, homes = overloads(home, name) if home != "lmcore" else ([], {})
        types |= homes
        functions += lines
        if not lines:
            public[name] = home

    def relative(home: str) -> str:
        return (home.removeprefix("lmcore") or ".") if home.startswith("lmcore") else home

    names = lmcore.__all__ if table == "_names" else import_module(f"lmcore.{table}").__all__
    marks = dict.fromkeys(re.findall(r"<\d [^>]*>", text := "\n".join(functions)))
    for k, mark in enumerate(marks):
        text = text.replace(mark, f"_T{k}")
    lines = [
        HEADER,
        *(f"from {relative(types[name])} import {name}" for name in sorted(types.keys() - public)),
        *(f"from {relative(home)} import {name} as {name}" for name, home in public.items()),
        f"__all__ = {names}",
        *["__version__: str"] * (table == "_names"),
        *(f'_T{k} = TypeVar("_T{k}", bound={mark[3:-1]})' for k, mark in enumerate(marks)),
        text,
    ]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    for name, table in TABLES.items():
        (PACKAGE / f"{name}.pyi").write_text(stub(table), "utf-8")
