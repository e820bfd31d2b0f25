"""Put measured tables into the manual."""

import re
from pathlib import Path


def write_table(page: str, lines: list[list[str]]) -> None:
    """Replace the table whose header starts with the same cell."""
    path = Path(__file__).parents[1] / "docs" / page
    head, *body = lines
    table = "".join(f"| {' | '.join(line)} |\n" for line in (head, ["---"] * len(head), *body))
    pattern = rf"(?m)^\| {re.escape(head[0])} \|.*\n\| --- .*\n(\|.*\n)*"
    text, found = re.subn(pattern, lambda _: table, path.read_text("utf-8"), count=1)
    if not found:
        raise ValueError(f"{page} has no table that starts with {head[0]!r}.")
    path.write_text(text, "utf-8")
