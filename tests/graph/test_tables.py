import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from sample_collections import any_collection, assert_same, small_collection

from pathgraph._graph.tables import from_tables, to_tables
from pathgraph.errors import InputError


def frames(categorical=False):
    tables = {name: pd.DataFrame(table) for name, table in to_tables(small_collection()).items()}
    if categorical:
        for table in tables.values():
            for name in table.columns[[dtype.kind == "O" for dtype in table.dtypes]]:
                # Out of order, with one that no row uses, and with '' as a missing value.
                words = sorted({*table[name], "unused"} - {""}, reverse=True)
                table[name] = pd.Categorical(table[name].where(table[name] != ""), categories=words)
    return tables


@pytest.mark.slow
@given(any_collection)
def test_rows_in_any_order_give_the_collection_back(collection):
    tables = to_tables(collection)
    assert_same(from_tables(tables), collection)
    for table in tables.values():
        order = np.random.default_rng(0).permutation(len(table["pathway"]))
        table.update({name: values[order] for name, values in table.items()})
    assert_same(from_tables(tables), collection)


@pytest.mark.parametrize("categorical", [False, True])
def test_data_frames(categorical):
    assert_same(from_tables(frames(categorical)), small_collection())


def test_the_result_shares_nothing_with_the_tables():
    tables = to_tables(small_collection())
    collection = from_tables(tables)
    for table in tables.values():
        for values in table.values():
            values[:] = values[0]
    assert collection == small_collection()


@pytest.mark.parametrize("categorical", [False, True])
@pytest.mark.parametrize(
    ("table", "column", "value", "message"),
    [
        ("pathways", "pathway", "other", "twice"),
        ("pathways", "pathway", " ", "no ID"),
        ("nodes", "pathway", "absent", "lacks 'absent'"),
        ("nodes", "gene", "", "no name"),
        ("nodes", "gene", "7157", "twice"),
        ("nodes", "x", np.inf, "finite"),
        ("edges", "source", "absent", "lacks 'absent'"),
        ("edges", "source", "X1", "its pathway's nodes lack"),
        ("edges", "source", "472", "twice"),
        ("edges", "sign", 2, "-1 or 0"),
        ("edges", "type", "magic", "magic"),
        ("edges", "conflict", True, "conflict"),
        ("edges", "distance", 0, "from 1"),
        ("skipped", "count", -1, "at least 1"),
        ("skipped", "reason", "relation to a map", "twice"),
    ],
)
def test_tables_that_no_collection_gives_are_refused(table, column, value, message, categorical):
    tables = frames()
    tables[table].loc[0, column] = value
    if categorical and isinstance(value, str):
        tables[table][column] = tables[table][column].astype("category")
    with pytest.raises(InputError, match=message):
        from_tables(tables)


def test_missing_and_uneven_columns_are_refused():
    tables = to_tables(small_collection())
    tables["edges"]["via"] = tables["edges"]["via"][1:]
    with pytest.raises(InputError, match="differ in length"):
        from_tables(tables)
    del tables["edges"]["via"]
    with pytest.raises(InputError, match="lacks the column 'via'"):
        from_tables(tables)
