"""KGML written from short descriptions."""

import pathgraph as pg


def entry(id, name, kind="gene", inside="", extra=""):
    return f'<entry id="{id}" name="{name}" type="{kind}" {extra}>{inside}</entry>'


def gene(id, *genes, at=None, label="", extra=""):
    graphics = f'<graphics name="{label}" x="{at[0]}" y="{at[1]}" width="46" height="17"/>' if at else ""
    return entry(id, " ".join(f"hsa:{each}" for each in genes or [id]), inside=graphics, extra=extra)


def compound(id, name):
    return entry(id, f"cpd:{name}", "compound")


def group(id, *parts):
    return entry(id, "undefined", "group", "".join(f'<component id="{part}"/>' for part in parts))


def relation(first, second, *subtypes, kind="PPrel"):
    inside = "".join(f'<subtype name="{name}" value="x"/>' for name in subtypes)
    return f'<relation entry1="{first}" entry2="{second}" type="{kind}">{inside}</relation>'


def reaction(id, substrate, product, kind="irreversible"):
    ends = f'<substrate name="cpd:{substrate}"/><product name="cpd:{product}"/>'
    return f'<reaction id="{id}" name="rn:R{id}" type="{kind}">{ends}</reaction>'


def kgml(*elements, org="hsa", title="A map", prolog=""):
    body = "\n".join(elements)
    head = f'<?xml version="1.0"?>\n{prolog}<pathway name="path:{org}00001" org="{org}" title="{title}">'
    return f"{head}\n{body}\n</pathway>\n"


def read(folder, *elements, org="hsa", **options):
    (folder / "map.xml").write_text(kgml(*elements, org=org), encoding="utf-8")
    return pg.read_kgml(folder / "map.xml", **options)[f"{org}00001"]


def signs(pathway):
    return {(row.source, row.target): row.sign for row in pathway.edges.itertuples()}
