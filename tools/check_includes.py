"""Fail if a folder of cpp/ includes from one below it in cpp/meson.build, or Python's headers."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

_INCLUDE = re.compile(r'^\s*#\s*include\s*([<"])([^>"]+)', re.MULTILINE)
_C_INTERFACE = ("capi", "lmcore_api.h")


def faults(root: Path) -> Iterator[str]:
    """Word each include that is not allowed."""
    order = re.findall(r"^ +'(\w+)',$", (root / "meson.build").read_text(), re.MULTILINE)
    for path in sorted(root.rglob("*.[ch]pp")):
        folder = path.parent.name
        if folder not in order:
            yield f"{path} is in no folder that cpp/meson.build lists"
            continue
        for bracket, header in _INCLUDE.findall(path.read_text()):
            if bracket == "<":
                allowed = not header.startswith(("Python.h", "pybind11", *(f"{f}/" for f in order)))
            else:
                allowed = str(Path(header).parent) in order[: order.index(folder) + 1]
            if not allowed and (folder, header) != _C_INTERFACE:
                yield f"{path} may not include {header}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).parents[1] / "cpp")) or 0)
