"""Record what the installed lmcore promises: python -P tools/record_release.py NAME.

Run it in an environment that has the release, and commit the file. tests/package/test_released.py
holds every later version to it.
"""

import json
import pickle
import runpy
import sys
import tempfile
import zipfile
from pathlib import Path

TESTS = Path(__file__).parents[1] / "tests"


def record(name: str) -> None:
    """Write the signatures, a pickle and the content of each object, and a checkpoint."""
    sys.path.append(str(Path(__file__).parent))  # for the list of public modules
    released = runpy.run_path(str(TESTS / "support" / "released.py"))
    objects = {label: released["make"](label) for label in released["MAKERS"]}
    path = TESTS / "reference" / f"release-{name}.zip"
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("signatures.json", json.dumps(released["signatures"]()))
        archive.writestr("content.json", json.dumps(released["content"](objects)))
        for label, item in objects.items():
            archive.writestr(f"{label}.pickle", pickle.dumps(item))
        with tempfile.TemporaryDirectory() as folder:
            released["checkpoint"](20, folder)
            for file in sorted(Path(folder).iterdir()):
                archive.write(file, f"checkpoint/{file.name}")


if __name__ == "__main__":
    record(*sys.argv[1:])
