"""The colours of all pictures. Readers with any common colour blindness can tell them apart."""

from collections.abc import Iterable, Sequence

import numpy as np

# ColorBrewer's RdBu (Cynthia Brewer), without its darkest ends, and its Purples.
DIVERGING = ("#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#ffffff", "#fddbc7", "#f4a582", "#d6604d", "#b2182b")
SEQUENTIAL = ("#ffffff", "#dadaeb", "#9e9ac8", "#6a51a3", "#3f007d")
# From the palette of Okabe and Ito, with none that could be taken for a shift.
MODULES = ("#000000", "#009e73", "#e69f00", "#cc79a7")
DOWN, UP = DIVERGING[0], DIVERGING[-1]
INK, MUTED, FAINT = "#1a1a1a", "#5c5c5c", "#a6a6a6"
UNMEASURED = "#d9d9d9"
EDGES = {1: "#4d4d4d", -1: "#7b3294", 0: "#999999"}


def blend(stops: Sequence[str], position: float) -> str:
    """Return the colour at `position`, from 0 to 1, along evenly spaced stops."""
    place = min(max(position, 0), 1) * (len(stops) - 1)
    low = min(int(place), len(stops) - 2)
    pairs = zip(_channels(stops[low]), _channels(stops[low + 1]), strict=True)
    return "#" + "".join(f"{round(first + (second - first) * (place - low)):02x}" for first, second in pairs)


def ink_on(fill: str) -> str:
    """Return the text colour that is easier to read on `fill`."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(fill))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.26 else "#ffffff"


def scale_limit(values: Iterable[float]) -> float:
    """Return a round end for a centred scale, which a few outliers may pass so that they do not bleach the rest."""
    sizes = np.abs(np.fromiter(values, float))
    sizes = sizes[sizes > 0]
    if not len(sizes):
        return 1.0
    most = np.quantile(sizes, 0.95, method="higher")
    unit = 10 ** np.floor(np.log10(most))
    return float(f"{next(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if step * unit >= most) * unit:.2g}")


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
