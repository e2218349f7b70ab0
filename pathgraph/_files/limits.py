"""The sizes past which input is refused. docs/limits.md sets them beside the largest real databases."""

UNPACKED_BYTES = 4 * 2**30
"""What one compressed file, or one member of a zip, may unpack to."""

PACKING_RATIO = 300
"""How many times its packed size a file may unpack to, once it is past `RATIO_FREE_BYTES`."""

RATIO_FREE_BYTES = 64 * 2**20

MAP_BYTES = 64 * 2**20
"""The size of one KGML or GPML map, which is parsed whole."""

NESTING_DEPTH = 100
"""How deep XML elements, groups, complexes, families and sub-pathways may nest."""

EDGES_PER_RELATION = 1_000_000
"""The edges that one relation, reaction or family may expand to."""

EDGES_PER_PATHWAY = 5_000_000

COMPONENT_GENES = 12_000
"""The genes in one tested component, whose energy matrix is dense."""

DENSE_VALUES = 500_000_000
"""The samples times genes that are held as one dense matrix."""

EDGES_PER_FILE = 30_000_000
"""The edges of all pathways in one BioPAX file, where each pathway repeats those of its sub-pathways."""

NESTED_MEMBERS = 5_000_000
"""The members of all complexes, families or pathways in one BioPAX file, counted again at each level of nesting."""

TABLE_LINE = 32 * 2**20
"""The characters in one line of a table."""

SUBGRAPH_GENES = 12
"""The size of a searched subgraph: the pattern of its edges must fit one 64-bit key."""

PICTURE_BOXES = 400
"""The boxes in one picture, whose edges are routed around them all."""

DRAWING_PIXELS = 30_000
"""The width and the height of a published drawing. Past that, its text could not be painted."""

CX_BYTES = 512 * 2**20
"""The size of one CX network, which is parsed whole."""

SET_MEMBERS = 30_000_000
"""The genes of all sets in one GMT or GMX file, counted once a set."""

REPORT_PICTURES = 30
"""The pathways that a report draws unless it is asked for more. The others show their genes as tiles."""

REPORT_COMPARISONS = 60
"""The comparisons in one report."""

REPORT_ROWS = 20_000
"""The rows of a ranking in one report. Past that, it holds each comparison's best, and all findings and leads."""

WORKBOOK_SCORES = 2_000_000
"""The scores of one run that a workbook takes: observations times pathways or regulators."""
