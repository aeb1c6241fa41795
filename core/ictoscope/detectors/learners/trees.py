"""Decision trees as plain arrays, so that a model outlives the library that grew it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import State
from ictoscope.detectors.stored_arrays import checked

_PATHS = 1 << 16  # followed at once; more would fall out of the processor's cache


@dataclass(frozen=True, slots=True)
class Trees:
    """Binary trees in one table of nodes. A row goes left where its feature <= the threshold."""

    roots: Integers  # (trees,)
    children: Integers  # (nodes, 2); both are -1 at a leaf
    feature: Integers
    threshold: Floats
    value: Floats  # what a leaf adds to the result

    @classmethod
    def from_forest(cls, forest: Any) -> Self:
        """From a two-class scikit-learn forest; `predict` gives its second class's share."""
        trees = [estimator.tree_ for estimator in forest.estimators_]
        shares = [tree.value[:, 0, 1] / tree.value[:, 0].sum(axis=1) for tree in trees]
        return cls.from_trees(trees, [share / len(trees) for share in shares])

    @classmethod
    def from_trees(cls, trees: Sequence[Any], values: Sequence[Floats]) -> Self:
        """From scikit-learn `tree_` objects, and a value for each of their nodes."""
        roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
        pairs = [np.stack([tree.children_left, tree.children_right], axis=1) for tree in trees]
        children = [np.where(p < 0, -1, p + root) for p, root in zip(pairs, roots, strict=True)]
        return cls(
            roots.astype(np.int32),
            np.concatenate(children).astype(np.int32),
            np.concatenate([tree.feature.clip(0) for tree in trees]).astype(np.int32),
            np.concatenate([tree.threshold for tree in trees]),
            np.concatenate(values),
        )

    def predict(self, rows: Floats) -> Floats:
        """The sum over the trees for each of (rows, features), compared as float32."""
        rows = np.ascontiguousarray(rows, np.float32)
        batch = max(_PATHS // len(self.roots), 1)
        parts = [self._sums(rows[start : start + batch]) for start in range(0, len(rows), batch)]
        return np.concatenate(parts) if parts else np.zeros(0)

    def _sums(self, rows: Floats) -> Floats:
        children, values = self.children.ravel(), rows.ravel()
        reached = np.tile(self.roots.astype(np.intp), len(rows))
        paths = np.flatnonzero(children.take(2 * reached) >= 0)
        nodes, offsets = reached[paths], paths // len(self.roots) * rows.shape[1]
        while len(paths):
            right = values.take(offsets + self.feature.take(nodes)) > self.threshold.take(nodes)
            nodes = children.take(2 * nodes + right).astype(np.intp)
            reached[paths] = nodes
            going = np.flatnonzero(children.take(2 * nodes) >= 0)
            paths, nodes, offsets = paths.take(going), nodes.take(going), offsets.take(going)
        sums: Floats = self.value.take(reached).reshape(len(rows), -1).sum(axis=1)
        return sums

    def state(self) -> State:
        return {name: getattr(self, name) for name in self.__slots__}

    @classmethod
    def restore(cls, state: State, features: int) -> Self:
        children = checked(state, "children", (None, 2), "i")
        nodes = len(children)
        trees = cls(
            checked(state, "roots", (None,), "i"),
            children,
            checked(state, "feature", (nodes,), "i"),
            checked(state, "threshold", (nodes,)),
            checked(state, "value", (nodes,)),
        )
        # Children come after their parent, so that no path can go round for ever.
        forwards = ((children > np.arange(nodes)[:, None]) & (children < nodes)).all(axis=1)
        # No node is shared, or a small file could hold billions of steps.
        reached = np.concatenate([trees.roots, children[children >= 0]])
        if not (
            len(trees.roots)
            and ((trees.roots >= 0) & (trees.roots < nodes)).all()
            and (forwards | (children == -1).all(axis=1)).all()
            and np.bincount(reached).max() == 1
            and ((trees.feature >= 0) & (trees.feature < features)).all()
        ):
            raise ValueError("its trees are malformed")
        return trees
