"""The stubs of the compiled modules follow the bindings."""

import ast
import re
from pathlib import Path

import lmcore as lm
from lmcore import _backend

PACKAGE = Path(lm.__file__).parent


def test_the_stub_has_every_name_and_argument():
    declared = {}
    for node in ast.parse((PACKAGE / "_kernels_baseline.pyi").read_text()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.AnnAssign):
            declared[getattr(node, "name", None) or node.target.id] = node
    bound = {name: item for name, item in vars(_backend.kernels).items() if name[0] != "_"}
    assert {name for name in declared if name[0] != "_"} == bound.keys()
    for name, node in declared.items():
        if isinstance(node, ast.FunctionDef):
            assert len(node.args.posonlyargs) == len(re.findall(r"arg\d+:", bound[name].__doc__))
    assert (PACKAGE / "py.typed").exists()
