"""List what lmcore needs with some extras of pyproject.toml; "build" stands for its build tools."""

import sys
import tomllib
from pathlib import Path

if __name__ == "__main__":
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    groups = settings["project"]["optional-dependencies"]
    groups["build"] = [*settings["build-system"]["requires"], "ninja"]
    wanted = [line for name in sys.argv[1:] for line in groups[name]]
    print(*settings["project"]["dependencies"], *wanted, sep="\n")
