"""A damaged checkpoint never changes a result, and never fails without saying why."""

import io
import json
import tempfile
import warnings
import zipfile
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import pytest
from hypothesis import given, strategies as st
from studies import content
from written import damaged

import lmcore as lm
from lmcore import montecarlo as mc

pytestmark = pytest.mark.once
run = partial(
    mc.run, lm.simulate.fgn, ["hac", "gph"], 32, 1, 1, grid={"n": 40, "d": [0.0, 0.2]},
    batch_size=16, block_size=16, quantiles=True,
)  # fmt: skip
BLOCKS = ["block-0-0-16.zip", "block-1-16-32.zip"]
VALUES = [None, True, 0, -1, 3, 2**70, 0.5, "", "x", [], [0], [[]], {}, {"a": 1}]


@cache
def sound():
    with tempfile.TemporaryDirectory() as folder:
        result = run(checkpoint=folder)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}, content(result)


@contextmanager
def folder_with(name, data):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.CheckpointWarning)
        for own, stored in (sound()[0] | {name: data}).items():
            Path(folder, own).write_bytes(stored)
        yield folder


@st.composite
def edited(draw, text):
    """Replace or delete one value anywhere in some JSON."""
    random, node = draw(st.randoms(use_true_random=True)), (whole := json.loads(text))
    while True:
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (node[key] and isinstance(node[key], dict | list)) or random.random() < 0.25:
            break
        node = node[key]
    if draw(st.booleans()):
        node[key] = draw(st.sampled_from(VALUES))
    else:
        del node[key]
    return json.dumps(whole).encode()


def assert_usable_or_refused(folder):
    for open_it in (mc.load, lambda folder: run(checkpoint=folder)):
        try:
            result = open_it(folder)
        except ValueError as error:
            assert folder in str(error) or "gave the fields" in str(error)  # noqa: PT017
        else:
            assert repr(result) and result.remaining().columns and result.summary().columns


@given(st.sampled_from(BLOCKS), st.data())
def test_a_damaged_block_is_computed_again(name, more):
    with folder_with(name, more.draw(damaged(sound()[0][name]))) as folder:
        assert repr(mc.load(folder))
        assert content(run(checkpoint=folder)) == sound()[1]


@given(st.data())
def test_a_damaged_or_edited_manifest(more):
    text = sound()[0]["study.json"]
    with folder_with("study.json", more.draw(edited(text) | damaged(text))) as folder:
        assert_usable_or_refused(folder)


@given(st.sampled_from(BLOCKS), st.data())
def test_an_edited_block_with_right_checksums(name, more):
    source, data = zipfile.ZipFile(io.BytesIO(sound()[0][name])), io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for member in source.namelist():
            own = source.read(member)
            archive.writestr(member, more.draw(edited(own)) if member == "block.json" else own)
    with folder_with(name, data.getvalue()) as folder:
        assert_usable_or_refused(folder)
