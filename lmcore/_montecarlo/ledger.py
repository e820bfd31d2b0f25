"""The blocks of a study in memory."""

from .block import Block, coalesced
from .manifest import Manifest


class Ledger:
    """Joins summaries as they come, so that their memory does not grow with the replications."""

    def __init__(self, manifest: Manifest) -> None:
        """Start empty."""
        self._study = manifest.study
        self.by_design: list[list[Block]] = [[] for _ in manifest.designs]

    def add(self, block: Block) -> None:
        """Take a block, in any order."""
        own = self.by_design[block.design]
        own.append(block)
        if "quantiles" in self._study or (not self._study["keep_values"] and not len(own) % 16):
            own[:] = coalesced(own, self._study["batch_size"])

    def blocks(self) -> list[Block]:
        """Give them all."""
        return [block for own in self.by_design for block in own]
