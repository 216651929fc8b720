"""The arithmetic channel: the contexts of each question, from the answers that came before.

Significance clusters. A coefficient or a set is likelier to be significant if its neighbours,
its parent or its children are, and all but certain if it is the last of its siblings and none
of them was. Along an edge, signs repeat or alternate.
"""

from collections.abc import Callable

import numpy as np

from uepspec.coders._decisions import BEYOND, DESCENDANTS, SIGN, SIGNIFICANCE
from uepspec.coders._model import Model
from uepspec.coders._trees import Trees

# Each feature has a block of context numbers to itself.
_BLOCK = 512
_FEATURES = 18
(
    _S_FAMILY, _S_SIDES, _S_CORNERS, _S_PARENT, _S_CHANNEL,
    _D_FAMILY, _D_SELF, _D_AROUND, _D_SIDES, _D_CHANNEL,
    _L_CHILDREN, _L_AROUND, _L_SELF,
    _SIGN_SIDES, _SIGN_ROW, _SIGN_COLUMN, _SIGN_CHANNEL,
    _R_SELF,
) = range(0, _FEATURES * _BLOCK, _BLOCK)  # fmt: skip

_ORIENTATIONS = ("LL", "HL", "LH", "HH")


class Contexts:
    """A channel that codes each answer with `code`, under contexts (CTX-1 to CTX-4)."""

    def __init__(self, trees: Trees, code: Callable[[int, int], int]) -> None:
        self._trees = trees
        self._decide = Model(code, _FEATURES * _BLOCK).decide
        self._band_of = trees.band_of
        self._strides = [band.stride for band in trees.bands]
        self._orientations = [_ORIENTATIONS.index(b.subband.orientation) for b in trees.bands]
        self._levels = [min(band.subband.level, 4) for band in trees.bands]
        self._leaves = [not band.children for band in trees.bands]
        self._contexts = (self._coefficient, self._descendants, self._beyond, self._sign, self._bit)

        def per_node() -> memoryview:
            return np.zeros(trees.size, np.uint8).data

        # For each of the three questions of significance: 1 + the plane of a node's first yes;
        # its neighbours that had one, as 1 for each in its row, 3 in its column, 9 diagonally;
        # and whether a sibling asked just before it said yes.
        self._since = [per_node() for _ in range(3)]
        self._around = [per_node() for _ in range(3)]
        self._sibling_found = [0, 0, 0]
        self._signs = per_node()  # 0 unknown, 1 positive, 2 negative
        self._children = np.zeros(trees.size, np.int64).data  # the sum of their top bits

    def code(self, kind: int, node: int, plane: int, place: int, truth: int, /) -> int:
        """Code one answer, and note what it means for later contexts."""
        if kind == DESCENDANTS and not self._trees.has_descendants[node]:
            return 0  # EZW asks this of a leaf, and the answer is foregone
        if place == 1:
            self._sibling_found[kind] = 0
        band = self._band_of[node]
        bit = self._decide(self._contexts[kind](node, band, plane, place), truth)
        if kind == SIGN:
            self._signs[node] = 1 + bit
            self._children[self._trees.parent(node)] += 1 << plane
        elif bit and kind <= BEYOND:
            self._note_yes(kind, node, plane, self._strides[band])
        return bit

    def _note_yes(self, kind: int, node: int, plane: int, stride: int) -> None:
        self._sibling_found[kind] = 1
        if not self._since[kind][node]:
            self._since[kind][node] = plane + 1
            around = self._around[kind]
            for step, weight in ((1, 1), (stride, 3), (stride - 1, 9), (stride + 1, 9)):
                around[node - step] += weight
                around[node + step] += weight

    def _age(self, kind: int, node: int, plane: int) -> int:
        """Return 0 before a node's first yes, 1 in that plane, and one more each plane, to 4."""
        since = self._since[kind][node]
        return min(since - plane, 4) if since else 0

    def _family(self, kind: int, band: int, place: int) -> int:
        turn = 2 * min(place, 4) + self._sibling_found[kind] if place else 0
        return 2 * turn + self._leaves[band]

    def _coefficient(self, node: int, band: int, plane: int, place: int) -> tuple[int, ...]:
        corners, sides = divmod(self._around[SIGNIFICANCE][node], 9)
        contexts = (
            _S_FAMILY + self._family(SIGNIFICANCE, band, place),
            _S_SIDES + 4 * sides + self._orientations[band],
            _S_CORNERS + 5 * corners + self._levels[band],
            _S_PARENT + self._age(SIGNIFICANCE, self._trees.parent(node), plane),
        )
        if (twin := node - self._trees.channel_step) < 0:
            return contexts
        return *contexts, _S_CHANNEL + self._age(SIGNIFICANCE, twin, plane)

    def _descendants(self, node: int, band: int, plane: int, place: int) -> tuple[int, ...]:
        own_age = self._age(SIGNIFICANCE, node, plane)
        contexts = (
            _D_FAMILY + self._family(DESCENDANTS, band, place),
            _D_SELF + 5 * own_age + self._age(DESCENDANTS, node, plane),
            _D_AROUND + self._around[DESCENDANTS][node],
            _D_SIDES + 4 * (self._around[SIGNIFICANCE][node] % 9) + self._orientations[band],
        )
        if (twin := node - self._trees.channel_step) < 0:
            return contexts
        return *contexts, _D_CHANNEL + self._age(DESCENDANTS, twin, plane)

    def _beyond(self, node: int, band: int, plane: int, place: int) -> tuple[int, ...]:
        return (
            _L_CHILDREN + min(self._children[node] >> plane, 7),
            _L_AROUND + self._around[BEYOND][node],
            _L_SELF + 4 * self._age(DESCENDANTS, node, plane) + self._orientations[band],
        )

    def _sign(self, node: int, band: int, plane: int, place: int) -> tuple[int, ...]:
        signs, down, orientation = self._signs, self._strides[band], self._orientations[band]
        row, far_row = (3 * signs[node - step] + signs[node + step] for step in (1, 2))
        column, far_column = (3 * signs[node - s] + signs[node + s] for s in (down, 2 * down))
        contexts = (
            _SIGN_SIDES + 4 * (9 * row + column) + orientation,
            _SIGN_ROW + 4 * (9 * row + far_row) + orientation,
            _SIGN_COLUMN + 4 * (9 * column + far_column) + orientation,
        )
        channel, in_first = divmod(node, self._trees.channel_step)
        if channel == 0:
            return contexts
        second = signs[in_first + self._trees.channel_step]
        return *contexts, _SIGN_CHANNEL + 9 * channel + 3 * signs[in_first] + second

    def _bit(self, node: int, band: int, plane: int, place: int) -> tuple[int, ...]:
        return (_R_SELF + self._age(SIGNIFICANCE, node, plane),)
