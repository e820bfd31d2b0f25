import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
faults = runpy.run_path(str(ROOT / "tools" / "check_includes.py"))["faults"]


@pytest.mark.once
@pytest.mark.parametrize(
    ("line", "allowed"),
    [
        ('#include "simd/simd.hpp"', True),
        ('#include "fft/row_fft.hpp"', True),
        ("#include <vector>", True),
        ('#include "spectral/fracdiff.hpp"', False),
        ("#include <spectral/fracdiff.hpp>", False),
        ('#include "../spectral/fracdiff.hpp"', False),
        ('#include "row_fft.hpp"', False),
        ("#include <pybind11/numpy.h>", False),
    ],
)
def test_the_check_of_includes(tmp_path, line, allowed):
    (tmp_path / "meson.build").write_text((ROOT / "cpp" / "meson.build").read_text())
    (tmp_path / "fft").mkdir()
    (tmp_path / "fft" / "new.cpp").write_text(line)
    assert len(list(faults(tmp_path))) == (not allowed)
