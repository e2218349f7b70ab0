"""What each arrowhead means."""

from typing import NamedTuple


class Head(NamedTuple):
    """The sign and type of the edge that a head draws.

    A head that `converts` turns one thing into another. That regulates nothing, but whatever drives it makes more of
    its product. The sign of an `assumed` head is a reading of the drawing, which the file does not state.
    """

    sign: int
    type: str
    converts: bool = False
    assumed: bool = False


_HEADS = {
    name: head
    for names, head in (
        ("Arrow Directed", Head(1, "unknown", assumed=True)),
        ("mim-stimulation mim-necessary-stimulation Stimulation", Head(1, "regulation")),
        ("mim-inhibition TBar Inhibition", Head(-1, "regulation")),
        ("mim-catalysis Catalysis", Head(1, "regulation")),
        ("mim-transcription-translation TranscriptionTranslation", Head(1, "expression")),
        ("mim-conversion Conversion", Head(0, "metabolic", converts=True)),
        ("mim-translocation Translocation", Head(0, "transport", converts=True)),
        ("mim-modification mim-cleavage", Head(0, "modification", converts=True)),
        ("mim-branching-left mim-branching-right mim-gap", Head(0, "unknown", converts=True)),
        ("mim-binding mim-covalent-bond Binding", Head(0, "binding")),
        ("Receptor ReceptorRound ReceptorSquare LigandRound LigandSquare", Head(0, "binding")),
    )
    for name in names.split()
}
_UNKNOWN = Head(0, "unknown")


def meaning(head: str) -> Head:
    """Return what a head means. No head, or an unknown one, has no sign."""
    return _HEADS.get(head, _UNKNOWN)
