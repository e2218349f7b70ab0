"""A map as its authors drew it."""

from anndata import AnnData

from pathgraph import Pathway, get
from pathgraph._drawing.published.diagram import Diagram, build_diagram
from pathgraph._drawing.words import one_line
from pathgraph._messages import counted, listing
from pathgraph.errors import InputError


def published_diagram(adata: AnnData, pathway: Pathway, layout: str = "auto") -> tuple[Diagram | None, list[str]]:
    """Return the drawing of an attached pathway if the layout takes it, and a note if it had to be given up."""
    drawing = None if layout == "computed" else get.drawing(adata, pathway.id)
    if drawing is None:
        return None, []
    notes = []
    if pathway.translated_from:
        notes.append(f"The map is drawn with {pathway.translated_from} genes, and coloured by their orthologs.")
    if any(len(item.get("genes", ())) > 1 for item in drawing["items"]):
        notes.append("A box of several genes has a stripe for each.")
    mislabelled = sorted(
        {f"{one_line(item['text'])} is {item['symbol']}" for item in drawing["items"] if "symbol" in item}
    )
    if mislabelled:
        notes.append(f"* This box has the ID, and so the colour, of another gene: {listing(mislabelled, 12)}.")
    unknown = sum("unknown" in item for item in drawing["items"])
    if unknown:
        notes.append(f"Drawn as a plain box: {counted(unknown, 'unknown shape')}.")
    try:
        return build_diagram(drawing, notes), []
    except InputError as error:
        reason = f"The drawing of pathway {pathway.id!r} cannot be used, as {error}."
        if layout == "source":
            raise InputError(f"{reason} Use layout='computed'.") from None
        return None, [reason]
