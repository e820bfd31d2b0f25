"""The stubs follow the modules that they stand for."""

import ast
import re
from pathlib import Path

import pytest

import lmcore as lm
from lmcore._core import backend

PACKAGE = Path(lm.__file__).parent


@pytest.mark.once
def test_the_package_has_every_name_of_its_stub():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text())
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    assert sorted(alias.asname for node in imports for alias in node.names) == lm.__all__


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
