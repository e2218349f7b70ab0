"""Each claim of section 5, beside what was measured. A fixed rule gives the verdict."""

from collections.abc import Iterable, Iterator

import numpy as np

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.paper.contest import (
    ADAPTIVE,
    ADAPTIVE_NEYMAN,
    ALPHA,
    BS,
    CQ,
    GRAPH,
    HOTELLING,
    NEYMAN,
    PCA,
    PROJECTION,
    RIDGE,
    SD,
)
from benchmarks.paper.known_graph import BLOCK, DIAGONAL, EVEN, LEADING, ROUGH, SMALL
from benchmarks.paper.wrong_graph import COUNTS, VARIANTS, Setting

MUCH, SOME, CLOSE = 0.15, 0.02, 0.05
"""The differences in power that count as much better, as better, and as about the same."""

Claim = tuple[str, str, str]
Powers = dict[str, float]


def report(known: dict[str, Powers], by_k: dict[int, tuple[float, float]], wrong: dict[Setting, Powers]) -> None:
    """Print the table."""
    header("the paper says", "we measure", "agree")
    for claim in (
        *_against_hotelling(known, by_k),
        *_against_rivals(known),
        *_with_errors(known, wrong),
        *_ours(known),
    ):
        row(*claim)


def verdict(gains: Iterable[float], needed: float = MUCH) -> str:
    """Judge the claim that each of these gains in power is at least `needed`."""
    gains = list(gains)
    if min(gains) >= needed:
        return "yes"
    return "in direction, by less" if min(gains) >= SOME else "in part" if max(gains) >= SOME else "no"


def _alike(differences: Iterable[float]) -> str:
    close = [abs(difference) <= CLOSE for difference in differences]
    return "yes" if all(close) else "in part" if any(close) else "no"


def _shares(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.0%}" for value in values)


def _contrast(better: list[float], worse: list[float], what: str, needed: float = MUCH) -> tuple[str, str]:
    return f"{_shares(better)} against {_shares(worse)}{what and f' ({what})'}", verdict(
        np.subtract(better, worse), needed
    )


def _against_hotelling(known: dict[str, Powers], by_k: dict[int, tuple[float, float]]) -> Iterator[Claim]:
    graph, plain = ([known[setting][name] for setting in (DIAGONAL, BLOCK)] for name in (GRAPH, HOTELLING))
    yield "The graph test is much better than Hotelling's", *_contrast(graph, plain, "diagonal, block")
    powers = [pg.stats.power(1, p, 20, alpha=ALPHA) for p in (10, 20, 30, 38)]
    yield (
        "The gap grows with the number of genes",
        f"Hotelling's power is {_shares(powers)} at 10, 20, 30, 38 genes (formula); the graph test's does not change",
        verdict(-np.diff(powers), SOME),
    )
    yield "A large advantage remains with 5 genes", *_contrast([known[SMALL][GRAPH]], [known[SMALL][HOTELLING]], "")
    *filtered, whole = (by_k[k][0] for k in (1, 3, 5, 7, 10, 20))
    yield (
        "With k too small or a little too large, it still beats Hotelling's",
        *_contrast(filtered, [whole], "k = 1, 3, 5, 7, 10; the true k is 5", SOME),
    )


def _against_rivals(known: dict[str, Powers]) -> Iterator[Claim]:
    def power(names: Iterable[str], *settings: str) -> list[float]:
        return [known[setting][name] for setting in settings for name in names]

    both, traces, neymans = (DIAGONAL, BLOCK), (BS, CQ, SD), (NEYMAN, ADAPTIVE_NEYMAN)
    yield (
        "It beats as many principal components",
        *_contrast(power([GRAPH], *both), power([PCA], *both), "diagonal, block", SOME),
    )
    yield (
        "Principal components win where they hold the shift and the graph does not",
        *_contrast(power([PCA], LEADING), power([GRAPH], LEADING), "", SOME),
    )
    yield (
        f"It is much better than {BS}, {CQ} and {SD}",
        *_contrast(
            power([GRAPH], *both),
            [max(power(traces, setting)) for setting in both],
            "the best of them; diagonal, block",
        ),
    )
    for setting, shift in ((BLOCK, "a shift in a random direction"), (EVEN, "an even shift")):
        yield (
            f"Those three do very poorly under correlation: for {shift}",
            *_contrast(power(traces, DIAGONAL), power(traces, setting), "diagonal against block"),
        )
    yield (
        "A shift that is not smooth favours the others",
        *_contrast(
            power([HOTELLING, *traces], ROUGH),
            power([GRAPH], ROUGH),
            "Hotelling and those three against the graph test",
            SOME,
        ),
    )
    projected, plain = power([PROJECTION], *both), power([HOTELLING], *both)
    yield (
        "Random projection does not improve on Hotelling's test here",
        f"{_shares(projected)} against {_shares(plain)} (diagonal, block)",
        "yes" if verdict(np.subtract(projected, plain), SOME) == "no" else "no",
    )
    fixed, graph = power([NEYMAN, GRAPH], DIAGONAL)
    yield (
        "With no correlation, Neyman's test at the true k is about as good as the graph test",
        f"{fixed:.0%} against {graph:.0%}",
        _alike([fixed - graph]),
    )
    for setting, shift in ((BLOCK, "a shift in a random direction"), (EVEN, "an even shift")):
        yield (
            f"Both Neyman tests lose power under correlation: for {shift}",
            *_contrast(
                power(neymans, DIAGONAL), power(neymans, setting), "fixed, adaptive; diagonal against block", SOME
            ),
        )


def _with_errors(known: dict[str, Powers], wrong: dict[Setting, Powers]) -> Iterator[Claim]:
    noise = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    apart, joined = (
        pg.stats.graph_t2(noise + np.array([1, -1]), noise, [[0, edge], [edge, 0]], k=1, energy="laplacian").statistic
        for edge in (0, 1)
    )
    yield (
        "One wrong edge can erase a shift of (1, −1)",
        f"T² falls from {apart:.2f} to {joined:.2f}",
        "yes" if joined < 1e-9 * apart else "no",
    )
    for error, words in (("remove", "missing"), ("add", "spurious")):
        for variant in VARIANTS:
            graph, plain = ([wrong[variant, error, count][name] for count in COUNTS] for name in ("k = 3", HOTELLING))
            yield (
                f"It stays much better than Hotelling's with {words} edges: {variant}",
                *_contrast(graph, plain, "20, 40 edges; k = 3"),
            )
    rivals = [known[BLOCK][name] for name in (PCA, PROJECTION, BS, CQ, SD)]
    rivals += [each[ADAPTIVE_NEYMAN] for each in wrong.values()]
    yield (
        "There, the other rivals are all about as good as Hotelling's test",
        f"From {min(rivals):.0%} to {max(rivals):.0%}, against {known[BLOCK][HOTELLING]:.0%}",
        _alike(np.subtract(rivals, known[BLOCK][HOTELLING])),
    )


def _ours(known: dict[str, Powers]) -> Iterator[Claim]:
    for name in (RIDGE, ADAPTIVE):
        ours, graph = ([known[setting][each] for setting in (DIAGONAL, BLOCK, ROUGH)] for each in (name, GRAPH))
        measured = f"{_shares(ours)} against the graph test's {_shares(graph)} (diagonal, block, rough shift)"
        yield f"Nothing of `{name}`, which is not in it", measured, "–"
