"""A short mark of stored pathways, by which a run notices that they are no longer the ones that it used."""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def digest_of(stored: Mapping[str, Any], wiring: str = "") -> str:
    """Return two checksums joined by `-`: of the signed edges, and of the members and weights.

    The first is the whole digest of format 1, so it must never change. Where it is known, pass it as `wiring`.
    """
    nodes, edges = stored["nodes"], stored["edges"]
    if not wiring:
        ids = zlib.crc32("\n".join(stored["pathways"]["pathway"]).encode())
        signed = zlib.crc32(edges["sign"].to_numpy().tobytes(), _of_text(edges, ("pathway", "source", "target"), ids))
        wiring = f"{signed:08x}"
    # NaN and zero can each be written in several ways.
    weights = (np.nan_to_num(edges["weight"].to_numpy(), nan=np.inf) + 0.0).astype("<f8")
    return f"{wiring}-{zlib.crc32(weights.tobytes(), _of_text(nodes, ('pathway', 'gene'), 0)):08x}"


def _of_text(table: pd.DataFrame, names: tuple[str, ...], digest: int) -> int:
    for name in names:
        column = pd.Categorical(table[name])
        digest = zlib.crc32("\n".join(column.categories).encode(), digest)
        digest = zlib.crc32(column.codes.astype("<i4").tobytes(), digest)
    return digest
