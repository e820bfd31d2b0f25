"""Write files that are whole or absent, while other processes read the same folder."""

import errno
import os
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")

# Windows denies access to a name while another process, such as a virus scanner, has it open, or
# while it is being replaced or removed. So many seconds are then worth waiting.
PATIENCE = 10.0 if os.name == "nt" else 0.0


def patiently(action: Callable[[], _Result]) -> _Result:
    """Repeat an action on a file for as long as a refusal may be passing."""
    until = time.monotonic() + PATIENCE
    while True:
        try:
            return action()
        except PermissionError:
            if time.monotonic() >= until:
                raise
            time.sleep(0.01)


def write_whole(path: Path, content: bytes) -> None:
    """Give a file its name only when all of it is on the disk."""
    unfinished = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with open(unfinished, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: os.replace(unfinished, path))
        _sync(path.parent)
    except OSError as error:
        raise OSError(
            error.errno,
            f"Cannot write to {path.parent}: {error.strerror}. What was written before is "
            "intact. Make room or move the folder, and repeat the call to go on from there.",
        ) from None
    finally:
        unfinished.unlink(missing_ok=True)


def _sync(folder: Path) -> None:
    """Make a rename survive a loss of power, where the system can sync a folder."""
    if os.name != "posix":
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)
