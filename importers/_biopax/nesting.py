"""All that a complex, family or pathway holds, through any nesting and any cycles."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from pathgraph._files import limits
from pathgraph.errors import LimitError

T = TypeVar("T")


def gather(
    children: Mapping[str, Collection[str]], own: Mapping[str, frozenset[T]], what: str
) -> tuple[dict[str, frozenset[T]], set[str]]:
    """Return each node's own items with those of all nodes below it, and the nodes that lie on or above a cycle.

    `own` has every node. `children` may leave out those that have none.
    """
    held, work = dict(own), _Work(what)
    parents: dict[str, list[str]] = {}
    waiting = {node: len(below) for node, below in children.items() if below}
    for node in waiting:
        for child in children[node]:
            parents.setdefault(child, []).append(node)

    done, depth = [node for node in parents if node not in waiting], 0
    while done := _release(done, parents, waiting):
        work.reach(depth := depth + 1)
        for node in done:
            held[node] = work.union(held[node], [held[child] for child in children[node]])

    # Whole rounds at a time, so that their number does not depend on the order of the nodes.
    changed, depth = set(waiting), 0
    while changed:
        grown = {node: work.union(held[node], [held[child] for child in children[node]]) for node in changed}
        changed = {parent for node in grown if len(grown[node]) > len(held[node]) for parent in parents.get(node, ())}
        held.update(grown)
        work.reach(depth := depth + bool(changed))
    return held, set(waiting)


def _release(done: list[str], parents: Mapping[str, list[str]], waiting: dict[str, int]) -> list[str]:
    """Note that some nodes are done, and return the parents that then wait for no more."""
    ready = []
    for node in done:
        for parent in parents.get(node, ()):
            if left := waiting.pop(parent) - 1:
                waiting[parent] = left
            else:
                ready.append(parent)
    return ready


class _Work:
    """Keeps the depth, and the members that are copied, within the limits."""

    def __init__(self, what: str) -> None:
        self._what, self._members = what, 0

    def reach(self, depth: int) -> None:
        if depth > limits.NESTING_DEPTH:
            raise LimitError(f"{self._what} are nested more than {limits.NESTING_DEPTH} deep, which is the limit.")

    def union(self, own: frozenset[T], others: list[frozenset[T]]) -> frozenset[T]:
        self._members += sum(map(len, others))
        if self._members > limits.NESTED_MEMBERS:
            raise LimitError(f"{self._what} expand to more than {limits.NESTED_MEMBERS:,} members, which is the limit.")
        return others[0] if len(others) == 1 and not own else own.union(*others)
