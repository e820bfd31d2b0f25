"""What differs on Windows and macOS, imitated here."""

import ctypes
import io
import os
import platform
import subprocess
import sys
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from public import FUNCTIONS, call_of
from studies import content

import lmcore as lm
from lmcore._cli import main
from lmcore._core import backend, machine
from lmcore._montecarlo import disk

pytestmark = pytest.mark.once


def study(**options):
    return lm.montecarlo.run(lm.simulate.fgn, "hac", 600, 1, 1, grid={"n": 30, "d": 0}, **options)


def test_a_checkpoint_waits_for_files_that_another_process_holds(tmp_path, monkeypatch):
    def refuse_at_first(owner, name):
        action, calls = getattr(owner, name), count()

        def held(path, *arguments, **options):
            if path != tmp_path and next(calls) % 3 < 2:
                raise PermissionError(13, "Access is denied")
            return action(path, *arguments, **options)

        monkeypatch.setattr(owner, name, held)

    refuse_at_first(os, "replace")
    for name in ("read_bytes", "mkdir", "rmdir"):
        refuse_at_first(Path, name)
    monkeypatch.setattr(disk, "PATIENCE", 10.0)
    assert content(study(checkpoint=tmp_path)) == content(lm.montecarlo.load(tmp_path))
    monkeypatch.setattr(disk, "PATIENCE", 0.0)
    with pytest.raises(PermissionError):
        lm.montecarlo.load(tmp_path)


def test_the_memory_is_known_without_sysconf(monkeypatch):
    def installed(kilobytes):
        kilobytes._obj.value = 1000
        return 1

    kernel32 = SimpleNamespace(GetPhysicallyInstalledSystemMemory=installed)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert machine._memory_limit.__wrapped__() == 1_024_000


@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
def test_every_result_prints_on_any_console():
    for name in FUNCTIONS:
        if ".plot." not in name:
            result = call_of(name)()
            assert f"{result} {result!r}".isascii(), name


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932"])
def test_a_command_writes_any_name_in_any_code_page(encoding, tmp_path, monkeypatch):
    name, x = "\u0394\u0416 \U0001f4c8", lm.simulate.arfima(100, 0.1, rng=1)
    (tmp_path / "x.csv").write_text("\r\n".join([f"{name},b", *(f"{v},1" for v in x)]), "utf-8")
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(["fit", str(tmp_path / "x.csv"), "--column", name]) == 0
    assert name.encode(encoding, "backslashreplace") in console.buffer.getvalue()


@pytest.mark.native
def test_nothing_needs_posix_or_the_default_encoding(tmp_path):
    code = """if True:
        import os, sys, warnings, numpy, pandas, scipy.stats
        warnings.filterwarnings("error", category=EncodingWarning, module="lmcore")
        sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "termios"]))
        for name in ("fork", "register_at_fork", "sched_getaffinity", "sysconf"):
            vars(os).pop(name, None)
        import lmcore as lm
        grid = {"n": 50, "d": 0.1}
        lm.montecarlo.run(lm.simulate.fgn, "mac", 600, grid=grid, checkpoint="s").to_csv("s.csv")
        lm.qu_test(lm.datasets.us_cpi().diff().dropna())
        print(lm.montecarlo.load("s").complete)
    """
    strict = ["-X", "warn_default_encoding"]
    found = subprocess.check_output([sys.executable, *strict, "-c", code], cwd=tmp_path)
    assert found.strip() == b"True"


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="reads Linux's flags for x86"
)
def test_every_instruction_set_of_the_processor_is_found():
    flags = set(Path("/proc/cpuinfo").read_text("utf-8").split())
    needs = {"baseline": set(), "avx2": {"avx2", "fma"}, "avx512": {"avx512dq", "avx512vl"}}
    assert backend.kernels.cpu_instruction_sets() == [
        name for name in needs if needs[name] <= flags
    ]
