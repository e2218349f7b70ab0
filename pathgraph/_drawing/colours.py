"""The colours of all pictures. Readers with any common colour blindness can tell them apart."""

import colorsys
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

# ColorBrewer's RdBu (Cynthia Brewer), without its darkest ends, and its Purples.
DIVERGING = ("#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#ffffff", "#fddbc7", "#f4a582", "#d6604d", "#b2182b")
SEQUENTIAL = ("#ffffff", "#dadaeb", "#9e9ac8", "#6a51a3", "#3f007d")
# From the palette of Okabe and Ito, with none that could be taken for a shift.
MODULES = ("#000000", "#009e73", "#e69f00", "#cc79a7")
DOWN, UP = DIVERGING[0], DIVERGING[-1]
INK, MUTED, FAINT = "#1a1a1a", "#5c5c5c", "#a6a6a6"
UNMEASURED = "#d9d9d9"
LISTED = SEQUENTIAL[3]
DIRECTIONS = {"up": UP, "down": DOWN, "mixed": "#807dba", "": MUTED}
EDGES = {1: "#4d4d4d", -1: "#7b3294", 0: "#999999"}


def blend(stops: Sequence[str], position: float) -> str:
    """Return the colour at `position`, from 0 to 1, along evenly spaced stops."""
    place = min(max(position, 0), 1) * (len(stops) - 1)
    low = min(int(place), len(stops) - 2)
    pairs = zip(_channels(stops[low]), _channels(stops[low + 1]), strict=True)
    return "#" + "".join(f"{round(first + (second - first) * (place - low)):02x}" for first, second in pairs)


def pale(colour: str) -> str:
    """Return the fill of a mark that is a lead, between that of a significant one and none."""
    return blend([colour, "#ffffff"], 0.68)


def _ink_on(fill: str) -> str:
    """Return the text colour that is easier to read on `fill`."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(fill))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.26 else "#ffffff"


def ink_on_all(fills: Iterable[str]) -> str:
    """Return the colour of a gene's label that lies across several fills. It is muted where none was measured."""
    inks = {MUTED if fill == UNMEASURED else _ink_on(fill) for fill in fills}
    return inks.pop() if len(inks) == 1 else INK


def scale_limit(values: Iterable[float]) -> float:
    """Return a round end for a centred scale, which a few outliers may pass so that they do not bleach the rest."""
    sizes = np.abs(np.fromiter(values, float))
    sizes = sizes[sizes > 0]
    if not len(sizes):
        return 1.0
    most = np.quantile(sizes, 0.95, method="higher")
    unit = 10 ** np.floor(np.log10(most))
    return float(f"{next(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if step * unit >= most) * unit:.2g}")


@lru_cache(1024)
def authors_ink(colour: str) -> str:
    """Return the colour for an author's line or text.

    Red and blue mean up and down here. They become ochre and teal, so that a map's own legend still holds.
    """
    side = _side(colour)
    if not side:
        return colour
    lightness = colorsys.rgb_to_hls(*(channel / 255 for channel in _channels(colour)[:3]))[1]
    return blend(["#9c6b13" if side > 0 else "#1c7c7c", "#ffffff"], 2 * lightness - 1)


@lru_cache(1024)
def authors_fill(colour: str, *, like_a_gene: bool) -> str:
    """Return the colour for an author's fill: never red or blue, nor grey in a box that looks like a gene's."""
    if not colour:
        return ""
    channels = _channels(colour)[:3]
    if like_a_gene and (_side(colour) or (max(channels) - min(channels) < 16 and min(channels) > 150)):
        return "#ffffff"
    if not _side(colour):
        return colour
    # As light as it was, so that the text on it can still be read.
    lightness = (0.3 * channels[0] + 0.59 * channels[1] + 0.11 * channels[2]) / 255
    return blend(["#000000", "#a39272" if _side(colour) > 0 else "#7f948c", "#ffffff"], lightness) + colour[7:]


def _side(colour: str) -> int:
    """Return 1 for a colour that could be taken for a shift upwards, -1 for one downwards, and otherwise 0."""
    if not colour:
        return 0
    hue, saturation, _ = colorsys.rgb_to_hsv(*(channel / 255 for channel in _channels(colour)[:3]))
    degrees = 360 * hue
    if saturation < 0.04:
        return 0
    if degrees <= 32 or degrees >= 325:
        return 1
    return -1 if 178 <= degrees <= 255 else 0


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
