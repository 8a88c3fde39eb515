"""The blocks and indices of a split template: one for each piece of a written one."""

from __future__ import annotations

from ptgl.model.intervals import Interval, Ranges
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.splitting.pieces import Pieces
from ptgl.model.template import ROOT, Block, Index, Template


class PieceBlocks:
    """A block is made when a node first needs it, so none is left whose nodes are all removed."""

    def __init__(self, written: Template, pieces: Pieces) -> None:
        self._written, self._pieces = written, pieces
        self.blocks = [ROOT_BLOCK]
        self.indices: list[Index] = []
        self.origins: list[int] = []
        self.starts: list[int] = []
        """For each index, the written one that it is a range of, and where that range starts."""
        self._block_ids = {(ROOT, 0): ROOT}
        self._index_ids: dict[tuple[int, Ranges, Interval], int] = {}
        self._paths: list[tuple[int, ...]] = [()]

    def number(self, block: int, piece: int) -> int:
        """The block that a piece of a written block becomes."""
        if (block, piece) not in self._block_ids:
            parent_piece = self._pieces.parents[block][piece]
            parent = self.number(self._written.blocks[block].parent, parent_piece)
            index = self._index(block, self._pieces.of_block[block][piece])
            self._block_ids[block, piece] = len(self.blocks)
            self.blocks.append(Block(parent, index))
            self._paths.append((*self._paths[parent], index))
        return self._block_ids[block, piece]

    def index_at(self, block: int, axis: int) -> int:
        return self._paths[block][axis]

    def _index(self, block: int, piece: Ranges) -> int:
        over, own = self._written.blocks[block].over, piece[-1]
        key = over, self._pieces.context(block, piece), own
        if key not in self._index_ids:
            whole = self._written.indices[over]
            self._index_ids[key] = len(self.indices)
            self.indices.append(whole if own.size == whole.size else Index(own.size, whole.name))
            self.origins.append(over)
            self.starts.append(own.start)
        return self._index_ids[key]
