"""Every public function, class and method has an example that runs, and its sources."""

import doctest
import inspect
from importlib import import_module

import matplotlib.pyplot as plt
import numpy as np
import pytest
from site_pages import MODULES

import lmcore as lm

pytestmark = pytest.mark.once
# These implement no published method.
WITHOUT_SOURCES = {
    *("build_info", "c_api", "get_include", "panel", "load", "lanes", "workspace_new", "Model"),
    "pool_losses",
}
PUBLIC = {
    f"{module.__name__}.{name}": getattr(item, "py_func", item)
    for module in map(import_module, MODULES)
    for name in module.__all__
    if callable(item := getattr(module, name))
}
METHODS = {
    method.__qualname__: method
    for owner in filter(inspect.isclass, PUBLIC.values())
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if not name.startswith("_") and method.__module__.startswith("lmcore")
}


def test_the_reference_has_every_public_module():
    modules = {f"lmcore.{name}" for name in lm.__all__ if inspect.ismodule(getattr(lm, name))}
    assert modules <= set(MODULES)


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_the_example_runs(name):
    text = inspect.getdoc((PUBLIC | METHODS)[name])
    example = doctest.DocTestParser().get_doctest(text, {"lm": lm, "np": np}, name, None, 0)
    assert any(step.want for step in example.examples), "no example shows a result"
    failures = doctest.DocTestRunner().run(example).failed
    plt.close("all")
    assert not failures


def test_functions_and_models_name_their_sources():
    unsourced = {
        item.__name__
        for item in PUBLIC.values()
        if inspect.isfunction(item) or issubclass(item, lm.forecast.Model)
        if "References\n" not in item.__doc__
    }
    assert unsourced == WITHOUT_SOURCES
