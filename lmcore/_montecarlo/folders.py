"""Read stored studies, and join the shares of one."""

import os
from collections.abc import Iterator, Sequence

from .._core.public import public_in
from .block import Block, Span, share
from .checkpoint import Checkpoint, sampled
from .ledger import Ledger
from .manifest import Manifest
from .result import MonteCarloResult
from .store import Store

Folder = str | os.PathLike[str]


@public_in("lmcore.montecarlo")
def load(folder: Folder) -> MonteCarloResult:
    """Read a saved result, or what a checkpoint holds so far, also while its run goes on.

    Parameters
    ----------
    folder : path-like
        From `MonteCarloResult.save`, or the ``checkpoint`` of `run`.

    Returns
    -------
    MonteCarloResult

    Warns
    -----
    CheckpointWarning
        For each damaged block. The others are read.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as top:
    ...     lm.montecarlo.run(lm.simulate.fgn, "gph", 99, grid={"n": 50, "d": 0}).save(top)
    ...     lm.montecarlo.load(top).replications
    99
    """
    store = Store(folder)
    if (manifest := _study_in(store)) is None:
        raise FileNotFoundError(f"{store.folder} holds no Monte Carlo study.")
    ledger = Ledger(manifest)
    for block in _all_blocks(store, manifest):
        ledger.add(block)
    return MonteCarloResult(manifest, ledger.blocks())


@public_in("lmcore.montecarlo")
def merge(folders: Folder | Sequence[Folder], target: Folder) -> MonteCarloResult:
    """Join the checkpoints that runs with ``shard=`` wrote, to the bits of the whole run.

    Parameters
    ----------
    folders : sequence of path-like
        They are only read.
    target : path-like
        A new folder, or one that holds the same study.

    Returns
    -------
    MonteCarloResult

    Raises
    ------
    ValueError
        If the studies differ, or a share is missing or unfinished; the message names it. The target
        then keeps the others, for `load` or another merge.

    References
    ----------
    Salmon, Moraes, Dror and Shaw (2011), for random numbers that any share can jump to.

    Examples
    --------
    >>> import functools, tempfile
    >>> study = functools.partial(lm.montecarlo.run, lm.simulate.fgn, "gph", 512, rng=1)
    >>> with tempfile.TemporaryDirectory() as top:
    ...     for i in range(2):
    ...         _ = study(grid={"n": 50, "d": 0.2}, shard=(i, 2), checkpoint=f"{top}/{i}")
    ...     lm.montecarlo.merge([f"{top}/0", f"{top}/1"], f"{top}/all").complete
    True
    """
    listed = [folders] if isinstance(folders, str | os.PathLike) else folders
    stores, whole = [Store(folder) for folder in listed], Checkpoint(target)
    empty = []
    for store in stores:
        if (manifest := _study_in(store)) is None:
            empty.append(str(store.folder))  # its job may not have begun
        elif store.folder.resolve() != Store(target).folder.resolve():
            try:
                whole.join(sampled(store, manifest))
            except ValueError as error:
                raise ValueError(f"Cannot add {store.folder}. {error}") from None
            for block in _all_blocks(store, manifest):
                whole.add(block)
    if len(empty) == len(stores):
        raise FileNotFoundError(
            f"There is no Monte Carlo study in {', '.join(empty) or 'no folder'}."
        )
    result = load(target)
    if note := unfinished(result)[0]:
        unread = f" There is no study in {', '.join(empty)}." if empty else ""
        raise ValueError(f"{note}{unread} {target} holds the rest.")
    return result


def unfinished(result: MonteCarloResult) -> tuple[str, list[int]]:
    """Say what remains, if anything, and list the shares of a job array that have work left."""
    manifest, gaps, found = result._manifest, result._gaps(), set()
    count, batch = manifest.shards, manifest.study["batch_size"]
    for gap in gaps if count > 1 else ():
        for number in range(count):
            own = share(gap.design, manifest.stop(gap.design), batch, (number, count))
            if max(own.start, gap.start) < min(own.stop, gap.stop):
                found.add(number)
    left = sum(gap.stop - gap.start for gap in gaps)
    total = sum(map(manifest.stop, range(len(manifest.designs))))
    note = f"{left:,} of {total:,} replications remain." if gaps else ""
    if shares := ", ".join(map(str, sorted(found))):
        note += f" Missing or unfinished: share {shares} of {count}, counted from 0."
    return note, sorted(found)


def _study_in(store: Store) -> Manifest | None:
    try:
        return store.manifest()
    except FileExistsError:
        return None


def _all_blocks(store: Store, manifest: Manifest) -> Iterator[Block]:
    index, names = store.index(manifest), tuple(manifest.statistics)
    for design in range(len(manifest.designs)):
        yield from store.blocks(manifest, index, Span(design, 0, manifest.stop(design), names))
