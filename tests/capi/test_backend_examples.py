"""Build the example projects outside the checkout, against the installed package, and run them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lmcore as lm

pytestmark = [
    pytest.mark.once,
    pytest.mark.native,
    pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning"),
]
EXAMPLES = Path(__file__).parents[2] / "examples" / "backend"
BUILD = ["setup.py", "--quiet", "build_ext", "--inplace"]
# An editable installation is not on the path that Cython searches.
ENVIRONMENT = {"PYTHONPATH": str(Path(lm.__file__).parents[1]), "CFLAGS": "-O0"}


def python(folder, *arguments, check=True, **environment):
    result = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | ENVIRONMENT | environment,
        capture_output=True,
        text=True,
    )
    assert not check or result.returncode == 0, result.stdout + result.stderr
    return result.stdout if check else result.stderr


@pytest.fixture
def project(tmp_path):
    return lambda name: shutil.copytree(EXAMPLES / name, tmp_path / name)


@pytest.mark.parametrize("suffix", [".c", ".cpp"])
def test_c_and_cpp(project, suffix):
    folder = project("c")
    (folder / "memory_c.c").rename(folder / f"memory_c{suffix}")
    setup = folder / "setup.py"
    setup.write_text(setup.read_text().replace('memory_c.c"', f'memory_c{suffix}"'))
    strict = "-Wall -Wextra -Werror"
    python(folder, *BUILD, CFLAGS=strict, CXXFLAGS=strict)
    code = f"import memory_c; print(memory_c.mean_estimate(200, 0.3, 30, 50, {lm.simulate.key(1)}))"
    expected = lm.local_whittle(lm.simulate.arfima(200, 0.3, size=50, rng=1), 30).d.mean()
    for simd in lm.build_info()["available"]:
        assert float(python(folder, "-c", code, LMCORE_SIMD=simd)) == pytest.approx(expected)
    assert "out of range" in python(folder, "-c", code.replace("30,", "300,"), check=False)


@pytest.mark.parametrize(("old", "new"), [("MAJOR 1", "MAJOR 2"), ("MINOR 1", "MINOR 99")])
def test_an_extension_for_another_version_is_refused(project, old, new):
    folder = project("c")
    for header in Path(lm.get_include()).iterdir():
        (folder / header.name).write_text(header.read_text().replace(old, new))
    python(folder, *BUILD, CFLAGS="-I.")
    message = python(folder, "-c", "import memory_c", check=False).splitlines()[-1]
    assert message.startswith("ImportError: An extension was built for version")
    assert "Upgrade lmcore" in message


def test_cython(project):
    folder = project("cython")
    python(folder, *BUILD)
    code = (
        "import lmcore, memory_cython; x = lmcore.simulate.arfima(300, 0.3, rng=1);"
        "print(*memory_cython.rolling_memory(x, 250, 36))"
    )
    x = lm.simulate.arfima(300, 0.3, rng=1)
    expected = lm.local_whittle([x[k : k + 250] for k in range(51)], 36).d
    assert list(map(float, python(folder, "-c", code).split())) == pytest.approx(expected)


def test_numba_in_parallel_and_from_its_cache(project):
    folder = project("numba")
    x = lm.simulate.arfima(250, 0.3, size=6400, rng=1)
    expected = f"EFB rejects {(lm.mean_test(x).pvalue <= 0.05).mean():.4%}\n"
    assert python(folder, "memory_numba.py", NUMBA_NUM_THREADS="3") == expected
    again = python(folder, "memory_numba.py", NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in again
    assert again.endswith(expected)
