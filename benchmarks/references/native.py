"""Compile a C++ reference with the flags of lmcore's own kernels."""

import ctypes
import os
import subprocess
from pathlib import Path

import lmcore as lm

ROOT = Path(__file__).parents[2]
AVX2 = ["-mavx2", "-mfma"]
FLAGS = {"baseline": [], "avx2": AVX2, "avx512": [*AVX2, "-mavx512f", "-mavx512dq", "-mavx512vl"]}


def compiled(name: str, folder: Path) -> ctypes.CDLL:
    info = lm.build_info()
    flags = ["-std=c++17", "-O3", "-ffp-contract=fast", "-fno-math-errno", *FLAGS[info["simd"]]]
    flags += [f"-DLMCORE_LANES={info['lanes']}", f"-I{ROOT / 'cpp'}", "-shared", "-fPIC"]
    flags += ["-fno-semantic-interposition", "-Wl,-Bsymbolic", "-o", folder / f"{name}.so"]
    source = ROOT / "benchmarks" / "references" / f"{name}.cpp"
    subprocess.run([os.environ.get("CXX", "c++"), *flags, source], check=True)
    return ctypes.CDLL(folder / f"{name}.so")
