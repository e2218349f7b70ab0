"""The elements of made-up GPML 2013a files."""


def node(id, label=None, type="GeneProduct", xref=("", ""), at=(0, 0), group=""):
    return (
        f'<DataNode GraphId="{id}" TextLabel="{label or id}" Type="{type}" GroupRef="{group}">'
        f'<Graphics CenterX="{at[0]}" CenterY="{at[1]}" Width="60" Height="20"/>'
        f'<Xref Database="{xref[0]}" ID="{xref[1]}"/></DataNode>'
    )


def line(start, end, head="", anchor="", back="", tag="Interaction", path=(0, 900, 9, 900)):
    return (
        f'<{tag} GraphId="{start}-{end}"><Graphics><Point X="{path[0]}" Y="{path[1]}" GraphRef="{start}" '
        f'ArrowHead="{back}"/><Point X="{path[2]}" Y="{path[3]}" GraphRef="{end}" ArrowHead="{head}"/>'
        + (f'<Anchor GraphId="{anchor}"/>' if anchor else "")
        + f"</Graphics></{tag}>"
    )


def caption(id, text="", shape="None", at=(500, 500), size=(60, 20), inner=""):
    tag = "Label" if shape == "None" else "Shape"
    return (
        f'<{tag} GraphId="{id}" TextLabel="{text}">{inner}<Graphics CenterX="{at[0]}" CenterY="{at[1]}" '
        f'Width="{size[0]}" Height="{size[1]}" ShapeType="{shape}"/></{tag}>'
    )


def written(folder, *elements, organism="Xenopus laevis"):
    """Return the file of the map WP7. By default it is of a species with no gene table, so labels name the genes."""
    (file := folder / "map.txt").write_text(
        f'<Pathway xmlns="http://pathvisio.org/GPML/2013a" Name="Made up" Version="WP7_r1" Organism="{organism}">'
        f"{''.join(elements)}</Pathway>",
        encoding="utf-8",
    )
    return file
