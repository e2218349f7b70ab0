"""Small BioPAX files for the tests, in each of the ways that RDF/XML can spell them."""

import random
from xml.sax.saxutils import escape, quoteattr

import pathgraph as pg
from pathgraph._genes.table import human_genes

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
BASE = "http://example.org/export"


class Ref(str):
    """The ID of an object, as opposed to text."""


class Document:
    """Level 3 objects. Proteins are made from human symbols, and carry their Entrez IDs."""

    def __init__(self, level=3):
        self.level, self.objects, self.interactions = level, {}, []

    def add(self, kind, id=None, **properties):
        id = Ref(id or f"{kind}{len(self.objects)}")
        listed = {name: value if isinstance(value, list) else [value] for name, value in properties.items()}
        self.objects[id] = kind, {name: [v for v in values if v is not None] for name, values in listed.items()}
        return id

    def xref(self, db, id, kind="UnificationXref"):
        xref = self.add(kind, db=db)
        self.objects[xref][1]["id"] = [id]
        return xref

    def organism(self, name, taxon):
        return self.add("BioSource", name=name, xref=self.xref("taxonomy", taxon))

    def protein(self, symbol, state=None, kind="Protein", **properties):
        reference = Ref(f"{kind}Reference_{symbol}")
        if reference not in self.objects:
            [gene] = human_genes().genes_of("symbol", symbol)
            self.add(f"{kind}Reference", reference, xref=self.xref("NCBI Gene", gene))
        if state:
            term = self.add("SequenceModificationVocabulary", term=state)
            properties["feature"] = self.add("ModificationFeature", modificationType=term)
        return self.add(kind, displayName=symbol, entityReference=reference, **properties)

    def compound(self, name, **properties):
        return self.add(
            "SmallMolecule", entityReference=self.add("SmallMoleculeReference", name=name, **properties), name=name
        )

    def complex(self, *parts):
        return self.add("Complex", component=list(parts))

    def family(self, *members, **properties):
        return self.add("Protein", memberPhysicalEntity=list(members), **properties)

    def interaction(self, kind, **properties):
        self.interactions.append(self.add(kind, **properties))
        return self.interactions[-1]

    def control(self, controller, controlled, type="ACTIVATION", kind="Control", **properties):
        return self.interaction(kind, controller=controller, controlled=controlled, controlType=type, **properties)

    def reaction(self, left, right, by=None, type="ACTIVATION", kind="BiochemicalReaction", **properties):
        reaction = self.interaction(kind, left=left, right=right, **properties)
        if by:
            self.control(by, reaction, type)
        return reaction

    def transcription(self, product, by=None, type="ACTIVATION"):
        product = product if isinstance(product, Ref) else self.protein(product)
        reaction = self.interaction("TemplateReaction", product=product)
        if by:
            self.control(by, reaction, type, "TemplateReactionRegulation")
        return reaction

    def pathway(self, title="Demo", parts=None, **properties):
        parts = list(self.interactions) if parts is None else parts
        return self.add("Pathway", displayName=title, pathwayComponent=parts, **properties)

    def text(self, *, seed=None, nested=False, described=False, naming="ID", base=BASE):
        """Return the RDF/XML. `naming` is `ID`, `about`, `absolute` or `mixed`; a seed shuffles everything."""
        rng, written = random.Random(seed), set()

        def mixed(items):
            return list(items) if seed is None else rng.sample(list(items), len(items))

        def address(id):
            absolute = naming == "absolute" or (naming == "mixed" and base and rng.random() < 0.5)
            return quoteattr(f"{BASE}#{id}" if absolute else f"#{id}")

        def element(id, depth):
            written.add(id)
            kind, properties = self.objects[id]
            lines = [f'<rdf:type rdf:resource="{self.namespace}{kind}"/>'] if described else []
            for name, value in mixed([(name, value) for name, values in properties.items() for value in values]):
                if not isinstance(value, Ref):
                    lines.append(f"<bp:{name}>{escape(value)}</bp:{name}>")
                elif nested and value in self.objects and value not in written and depth < 40:
                    lines.append(f"<bp:{name}>{element(value, depth + 1)}</bp:{name}>")
                else:
                    lines.append(f"<bp:{name} rdf:resource={address(value)}/>")
            tag = "rdf:Description" if described else f"bp:{kind}"
            name = f"rdf:ID={quoteattr(id)}" if naming == "ID" else f"rdf:about={address(id)}"
            return "\n".join([f"<{tag} {name}>", *mixed(lines), f"</{tag}>"])

        order = mixed(list(self.objects)[::-1] if nested else list(self.objects))
        return wrap("\n".join(element(id, 0) for id in order if id not in written), self.level, base)

    @property
    def namespace(self):
        return f"http://www.biopax.org/release/biopax-level{self.level}.owl#"

    def read(self, folder, **options):
        return read_text(folder, self.text(), **options)

    def graph(self, folder, **options):
        [pathway] = self.read(folder, **options).values()
        return pathway


def wrap(body, level=3, base=BASE, doctype=""):
    based = f" xml:base={quoteattr(base)}" if base else ""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}<rdf:RDF xmlns:rdf="{RDF}" '
        f'xmlns:owl="http://www.w3.org/2002/07/owl#" '
        f'xmlns:bp="http://www.biopax.org/release/biopax-level{level}.owl#"{based}>\n'
        f"{body}\n</rdf:RDF>\n"
    )


def read_text(folder, text, **options):
    path = folder / "demo.owl"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return pg.read_pathways(path, **options)


def edges_of(pathway, *columns):
    """Return the sign, or other columns, of each edge, by 'SOURCE TARGET' in symbols."""
    symbols, edges = pathway.nodes["symbol"], pathway.edges
    values = zip(*(edges[name] for name in columns), strict=True) if columns else edges["sign"]
    return dict(zip(map("{} {}".format, symbols[edges["source"]], symbols[edges["target"]]), values, strict=True))


def cascade():
    """A pathway with some of everything: a kinase, a phosphatase, a family, a complex, transport and a sub-pathway."""
    doc = Document()
    idle, busy = doc.protein("MAPK14"), doc.protein("MAPK14", "active")
    doc.reaction(
        [idle, doc.compound("ATP")],
        [busy, doc.compound("ADP")],
        doc.family(doc.protein("MAP2K3"), doc.protein("MAP2K6")),
    )
    doc.reaction(busy, idle, doc.protein("DUSP1"))
    inner = doc.pathway("Kinases")
    jun, fos = doc.protein("JUN"), doc.protein("FOS")
    dimer = doc.complex(jun, fos)
    doc.reaction([jun, fos], dimer, busy, kind="ComplexAssembly")
    made = doc.transcription("IL1B", dimer)
    doc.control(doc.protein("NR3C1"), made, "INHIBITION")
    doc.reaction(doc.protein("EGF"), doc.protein("EGF"), doc.protein("ADAM12"), kind="Transport")
    doc.pathway(
        "Réponse à l'interleukine",
        [inner, *doc.interactions[4:]],
        name="demopathway",
        organism=doc.organism("Homo sapiens", "9606"),
    )
    return doc


CASCADE = {
    "JUN IL1B": 1,
    "FOS IL1B": 1,
    "NR3C1 IL1B": -1,
    "MAPK14 IL1B": 1,
    "MAP2K3 IL1B": 1,
    "MAP2K6 IL1B": 1,
    "DUSP1 IL1B": -1,
    "ADAM12 EGF": 1,
}
