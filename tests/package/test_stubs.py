"""The stubs follow the modules that they stand for."""

import ast
import inspect
import re
import warnings
from pathlib import Path
from typing import Literal, get_args, get_origin

import public
import pytest
import write_stubs

import lmcore as lm
from lmcore._core import backend

PACKAGE = Path(lm.__file__).parent


@pytest.mark.once
@pytest.mark.parametrize(("name", "table"), write_stubs.TABLES.items())
def test_the_public_stubs_are_up_to_date(name, table):
    assert (PACKAGE / f"{name}.pyi").read_text() == write_stubs.stub(table), "Run ./dev stubs."


def literals(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return set().union(*map(literals, get_args(annotation)))


def refusal(name, option, value):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            public.call_of(name)(**{option: value})
        except (TypeError, ValueError) as error:
            return str(error).partition("must be one of")[2].partition("; got")[0]
    return ""


@pytest.mark.once
@pytest.mark.parametrize("name", public.FUNCTIONS)
def test_each_choice_has_a_literal_with_just_its_values(name):
    for option in inspect.signature(public.FUNCTIONS[name][0]).parameters.values():
        declared = literals(option.annotation)
        if option.name in ("checkpoint", "truth") or option.kind is option.VAR_KEYWORD:
            continue
        offered = set(re.findall(r"'([^']+)'", refusal(name, option.name, "nonsense")))
        if name == "lmcore.plot.bandwidths":  # its error for a misspelt name lists all estimators
            offered &= declared
        columns = ("id", "time", "model", "cutoff", "quantile")
        if option.name not in ("statistics", "executor", "benchmark", "names", *columns):
            assert offered <= {value.lower() for value in declared}, option.name
        assert not [value for value in declared if refusal(name, option.name, value)]


def test_the_stub_has_every_name_and_argument():
    declared = {}
    for node in ast.parse((PACKAGE / "_kernels_baseline.pyi").read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.AnnAssign):
            declared[getattr(node, "name", None) or node.target.id] = node
    bound = {name: item for name, item in vars(backend.kernels).items() if name[0] != "_"}
    assert {name for name in declared if name[0] != "_"} == bound.keys()
    for name, node in declared.items():
        if isinstance(node, ast.FunctionDef):
            assert len(node.args.posonlyargs) == len(re.findall(r"arg\d+:", bound[name].__doc__))
    assert (PACKAGE / "py.typed").exists()
