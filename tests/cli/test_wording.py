import click
import pytest

from pathgraph._cli import main
from pathgraph._cli.wording import as_flags


def command(name):
    return main.get_command(click.Context(main), name)


@pytest.mark.parametrize(
    ("name", "message", "expected"),
    [
        ("test", "Pass normalize=False, or normalize=True.", "Pass --no-normalize, or --normalize."),
        ("test", "Name it with layer, or see sample_key.", "Name it with --layer, or see --sample-key."),
        ("test", 'Pass sep=";" (--sep \';\') or method="ridge".', "Pass --sep ';' or --method ridge."),
        ("test", "The column 'sample_key' of my/min_cells.csv", "The column 'sample_key' of my/min_cells.csv"),
        ("regulators", "Name their groups with groupby.", "Name their groups with --groupby."),
        ("regulators", "Name the column with gene_column.", "Name the column with --name-column."),
        ("regulators", "Use pg.tl.graph_test.", "Use `pathgraph test`."),
        ("subgraphs", "Lower size, or name fewer with pathway=.", "Lower --size, or name fewer with --pathway."),
    ],
)
def test_keywords_become_flags(name, message, expected):
    assert as_flags(message, command(name)) == expected


def test_a_keyword_of_another_command_names_that_command():
    said = as_flags("Raise max_subgraphs.", command("test"), {"subgraphs": command("subgraphs")})
    assert said == "Raise pathgraph subgraphs --max-subgraphs."
