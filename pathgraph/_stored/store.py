"""The one owner of what pathgraph stores in an AnnData. docs/anndata-format.md describes it, and is a promise."""

import json
import warnings
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData, ImplicitModificationWarning

from pathgraph._files.lazy import is_lazy, is_table, loaded
from pathgraph._graph.columns import text_array
from pathgraph._graph.frames import Frames, categorical, frame
from pathgraph._graph.tables import TABLE_COLUMNS, lacked_by, sources_in_notes
from pathgraph._messages import listing
from pathgraph.errors import FileFormatError, InputError, NotFoundError

FORMAT_VERSION = 3
KEY = "pathgraph"
GENE_COLUMN, COUNT_COLUMN = "pathgraph_gene", "pathgraph_n_pathways"
# What format 1, which kept no list of a run's contents, had in every fingerprint.
_FINGERPRINT = tuple(f"fingerprint/{name}" for name in ("pathways", "obs", "var", "values", "matches"))


class Kind(NamedTuple):
    """What the store must know of one tool's runs."""

    parts: tuple[str, ...]
    """The entries of `uns[key]` that every such run has, beside `params`."""
    in_obsm: bool = False
    """Whether it also writes a table to `obsm[key]`."""
    own_pathways: bool = False
    """Whether it keeps what it needs of its pathways in its own entry, and so is blind to the attached ones."""


# The keys are the names of the tools in `pathgraph.tl`. A new analysis adds one line.
KINDS = {
    "graph_test": Kind(("results", "genes", "spectra", "comparisons", "fingerprint")),
    "rank_pathways": Kind(("results", "genes", "comparisons", "fingerprint")),
    "find_subgraphs": Kind(("results", "genes", "null", "summary", "comparisons", "fingerprint")),
    "rank_regulators": Kind(("results", "regulons", "targets", "comparisons", "fingerprint"), own_pathways=True),
    "score_regulators": Kind(("regulons",), in_obsm=True, own_pathways=True),
    "analyze": Kind(("steps",)),
    "score_pathways": Kind(("weights",), in_obsm=True),
}


def kind_of(tool: str) -> Kind:
    """Return what is known of a tool's runs. Nothing is expected of a tool that this version lacks."""
    return KINDS.get(tool, Kind(()))


class Changes(NamedTuple):
    """Entries of `uns` and `obsm`, and columns of `var`, that are ready to be stored."""

    uns: dict[str, Any]
    var: dict[str, Any]
    obsm: Mapping[str, pd.DataFrame] = {}


def check_anndata(adata: object) -> None:
    """Refuse what is not an AnnData."""
    if not isinstance(adata, AnnData):
        way = 'Pass one modality, as in mdata["rna"].' if hasattr(adata, "mod") and hasattr(adata, "obsmap") else ""
        raise InputError(
            f"Expected an AnnData; got {type(adata).__name__}. {way or 'Read a table with pg.read_expression.'}"
        )


def check_writable(adata: AnnData, *, copy: bool) -> None:
    """Refuse, before any work, what `commit` could not store."""
    check_anndata(adata)
    if adata.isbacked and adata.is_view and not copy:
        raise InputError("A view of a backed AnnData cannot hold results. Pass copy=True, which loads it into memory.")


def check_key(adata: AnnData, key: str, tool: str, *, copy: bool) -> None:
    """Refuse, too, a `key_added` that cannot be saved, or that would replace anything but the same tool's run."""
    check_writable(adata, copy=copy)
    if not isinstance(key, str) or key in ("", ".", "..", KEY) or "/" in key or "\\" in key:
        raise InputError(f"key_added must be a name without slashes, and not {KEY!r}; got {key!r}.")
    taken = {
        "uns": key in adata.uns and not (_is_run(adata.uns[key]) and adata.uns[key]["tool"] == tool),
        "obsm": KINDS[tool].in_obsm and key in adata.obsm and not is_table(adata.obsm[key]),
    }
    for slot, is_taken in taken.items():
        if is_taken:
            raise InputError(
                f"adata.{slot}[{key!r}] holds something that {tool} did not write. Choose another key_added, or "
                "delete it."
            )


def _is_on_disk(adata: AnnData) -> bool:
    if adata.isbacked:
        return True
    matrices = [adata.X, *adata.layers.values(), None if adata.raw is None else adata.raw.X]
    return any(matrix is not None and not hasattr(matrix, "copy") for matrix in matrices)


def commit(adata: AnnData, *changes: Changes, copy: bool) -> AnnData | None:
    """Store everything at once. It is the last step of a call, so that one that fails changes nothing."""
    if copy or adata.is_view:
        for key in list(adata.uns):  # Either is about to be copied, and a table that is still in its file cannot be.
            entry_of(adata, key)
    if copy:
        adata = adata.to_memory(copy=True) if _is_on_disk(adata) else adata.copy()
    entries = {key: entry for change in changes for key, entry in change.uns.items()}
    columns = {name: values for change in changes for name, values in change.var.items()}
    replaced = [entry_of(adata, key) for key in entries if _is_run(adata.uns.get(key))]
    earlier = [name for run in replaced for name in run.get("var_columns", ())]
    var = loaded(adata.var).drop(columns=[*earlier, *columns], errors="ignore")
    var = pd.concat([var.reset_index(drop=True), pd.DataFrame(columns)], axis=1).set_axis(var.index)
    with warnings.catch_warnings():
        # As in scanpy, a view that is given results becomes an AnnData of its own.
        warnings.simplefilter("ignore", ImplicitModificationWarning)
        warnings.filterwarnings("ignore", "(Variable|Observation) names are not unique")
        adata.var = var
        adata.uns.update(entries)
        for change in changes:
            if change.obsm and is_lazy(adata.obs):  # Its index may be row numbers that only stand for the names.
                adata.obs = loaded(adata.obs)
            adata.obsm.update(change.obsm)
    return adata if copy else None


def entry_of(adata: AnnData, key: str) -> Any:
    """Return `uns[key]`, or None. In a lazy AnnData its parts are read now, and kept, so that they are read once."""
    entry = adata.uns.get(key)
    if isinstance(entry, dict) and is_lazy(entry):
        entry.update(loaded(entry))
    return entry


def matched_genes(adata: AnnData) -> np.ndarray | None:
    """Return the gene of each variable, or '' for none; or None, if `var` does not have that column."""
    return text_array(loaded(adata.var)[GENE_COLUMN]) if GENE_COLUMN in adata.var else None


@contextmanager
def undone_on_failure(adata: AnnData) -> Iterator[None]:
    """Let several commits count as one: if anything fails, `uns` and `var` are put back."""
    uns, var = dict(adata.uns), adata.var
    try:
        yield
    except BaseException:
        if adata.var is not var:
            adata.uns, adata.var = uns, var
        raise


def table(columns: Mapping[str, Any] | pd.DataFrame, *, coded: bool = False) -> pd.DataFrame:
    """Return a DataFrame that survives h5ad and zarr. With `coded`, its text is categorical, for long tables."""
    return frame(columns, coded=coded)


def labels(texts: np.ndarray) -> pd.Categorical:
    """Return text as a column for `var`, with '' as missing."""
    column = categorical(texts)
    if len(column) and column.categories[0] == "":  # It sorts first, and -1 is the code of a missing value.
        return pd.Categorical.from_codes(column.codes - 1, column.categories[1:], validate=False)
    return column


def pack_pathways(frames: Frames) -> dict[str, Any]:
    """Return the entry `uns["pathgraph"]` for the long tables of a collection."""
    return {"format_version": FORMAT_VERSION, "digest": _digest_of(frames), **frames}


def was_attached(adata: AnnData) -> bool:
    """Return whether pathways were ever attached, even if part of them has been lost since."""
    return KEY in adata.uns or GENE_COLUMN in adata.var


def read_pathways(adata: AnnData) -> dict[str, Any]:
    """Return the entry `uns["pathgraph"]`."""
    check_anndata(adata)
    if KEY not in adata.uns:
        raise NotFoundError("No pathways are attached. Run pg.pp.attach(adata, pathways), or pass pathways=.")
    entry = _checked(adata, KEY, (*TABLE_COLUMNS, "digest", "matching", "raw_genes"))
    version = entry["format_version"]
    if version < FORMAT_VERSION:
        # The AnnData itself stays as it is: only this copy is brought up to date.
        for name in TABLE_COLUMNS:
            added = lacked_by(version, name)
            if added:
                entry[name] = entry[name].assign(**added)
        entry["pathways"]["translated_from"] = sources_in_notes(text_array(entry["pathways"]["note"]))
        entry["format_version"] = FORMAT_VERSION
    if version == 1:
        entry["digest"] = _digest_of(entry, wiring=entry["digest"])
    return entry


def holds_pathways(adata: AnnData, digest: str) -> bool:
    """Return whether the attached pathways are those that a run recorded. Format 1 recorded the first half."""
    try:
        current = read_pathways(adata)["digest"]
    except (NotFoundError, FileFormatError):
        return False
    return digest in (current, current.partition("-")[0])


def gene_key(adata: AnnData) -> str | None:
    """Return the column of `var` by which the attached pathways were matched, if any, and if it is still there."""
    entry = adata.uns.get(KEY)
    name = entry.get("matching", {}).get("gene_key") if isinstance(entry, Mapping) else None
    return name if name and name in adata.var else None


def pack_run(key: str, tool: str, entries: Mapping[str, Any], var: Mapping[str, Any]) -> Changes:
    """Return the changes that store a tool's `entries` under `key`, and its `var` columns with that prefix."""
    from pathgraph import __version__

    columns = {f"{key}_{name}": values for name, values in var.items()}
    stamp = {"format_version": FORMAT_VERSION, "pathgraph_version": __version__, "tool": tool}
    return Changes({key: {**stamp, **entries, "var_columns": list(columns), "contents": _nested(entries)}}, columns)


def _nested(run: Mapping[str, Any]) -> list[str]:
    """Return the entries of a run's dicts. A concatenation drops each one that differs between the AnnDatas."""
    dicts = {part: entry for part, entry in run.items() if isinstance(entry, Mapping)}
    return sorted(f"{part}/{name}" for part, entry in dicts.items() for name in entry)


def var_suffixes(comparisons: list[dict[str, str]]) -> list[str]:
    """Return what ends the names of each comparison's columns in `var`: nothing, where there is one comparison."""
    if len(comparisons) == 1:
        return [""]
    return safe_names("".join(f"_{each[name]}" for name in ("split", "group") if name in each) for each in comparisons)


def safe_names(names: Iterable[str]) -> list[str]:
    """Return distinct names that h5ad and zarr can give to columns. zarr makes a folder of each."""
    safe: dict[str, str] = {}
    for given in names:
        name = given.replace("/", "_").replace("\\", "_")
        while name.casefold() in safe or name in (".", "..", "_index"):
            name += "_"
        safe[name.casefold()] = name
    return list(safe.values())


def read_run(adata: AnnData, key: str, tool: str | None = None) -> dict[str, Any]:
    """Return what a tool stored under `key`; any tool, by default."""
    check_anndata(adata)
    keys = [name for name, entry in adata.uns.items() if _is_run(entry) and tool in (None, entry["tool"])]
    if key not in keys:
        others = f" Its results are under: {listing(map(repr, keys))}; pass one as key." if keys else ""
        raise NotFoundError(f"adata.uns[{key!r}] holds no results. Run pg.tl.{tool or 'graph_test'} first.{others}")
    kind = kind_of(adata.uns[key]["tool"])
    run = _checked(adata, key, ("params", *kind.parts))
    expected = run.get("contents", _FINGERPRINT if "fingerprint" in run else ())
    lost = sorted(set(expected).difference(_nested(run)))
    if lost:
        raise _partly_lost(key, run, lost)
    return run


def run_digest(adata: AnnData, key: str) -> str:
    """Return a mark of the run under `key`, from its options and its data, or '' if there is none."""
    if not _is_run(adata.uns.get(key)):
        return ""
    run = entry_of(adata, key)
    identity = {part: plain(run.get(part)) for part in ("pathgraph_version", "params", "fingerprint")}
    return f"{zlib.crc32(json.dumps(identity, sort_keys=True, default=str).encode()):08x}"


def plain(value: Any) -> Any:
    """Return stored parameters as Python values: a file gives them back as NumPy's."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, list) else value


def _is_run(entry: object) -> bool:
    return isinstance(entry, Mapping) and "pathgraph_version" in entry and "tool" in entry


def _checked(adata: AnnData, key: str, parts: tuple[str, ...]) -> dict[str, Any]:
    entry = entry_of(adata, key)
    version = entry.get("format_version") if isinstance(entry, Mapping) else None
    if isinstance(version, int | np.integer) and version > FORMAT_VERSION:
        raise FileFormatError(
            f"adata.uns[{key!r}] is in format {version}, from a later pathgraph; this one reads up to format "
            f"{FORMAT_VERSION}. Upgrade pathgraph."
        )
    if not isinstance(version, int | np.integer) and not _is_run(entry):
        raise FileFormatError(f"adata.uns[{key!r}] is damaged, or was not written by pathgraph. Compute it again.")
    lost = [part for part in ("format_version", *parts) if part not in entry]
    if lost:
        raise _partly_lost(key, entry, lost)
    return dict(entry)


def _partly_lost(key: str, entry: Mapping[str, Any], lost: list[str]) -> FileFormatError:
    remedy = f"pg.tl.{entry['tool']}" if _is_run(entry) else "pg.pp.attach"
    return FileFormatError(
        f"adata.uns[{key!r}] is damaged: it was partly lost, as happens in a concatenation (anndata.concat), and lacks "
        f"{listing(lost)}. Run {remedy} again on this AnnData."
    )


def _digest_of(stored: Mapping[str, Any], wiring: str = "") -> str:
    """Return a short mark of stored pathways, by which a run notices that they are no longer the ones that it used.

    It is two checksums joined by `-`: of the signed edges, and of the members and weights. The first is the whole
    digest of format 1, so it must never change. Where it is known, pass it as `wiring`.
    """
    nodes, edges = stored["nodes"], stored["edges"]
    if not wiring:
        ids = zlib.crc32("\n".join(stored["pathways"]["pathway"]).encode())
        signed = zlib.crc32(edges["sign"].to_numpy().tobytes(), _of_text(edges, ("pathway", "source", "target"), ids))
        wiring = f"{signed:08x}"
    # NaN and zero can each be written in several ways.
    weights = (np.nan_to_num(edges["weight"].to_numpy(), nan=np.inf) + 0.0).astype("<f8")
    return f"{wiring}-{zlib.crc32(weights.tobytes(), _of_text(nodes, ('pathway', 'gene'), 0)):08x}"


def _of_text(table: pd.DataFrame, names: tuple[str, ...], digest: int) -> int:
    for name in names:
        column = pd.Categorical(table[name])
        digest = zlib.crc32("\n".join(column.categories).encode(), digest)
        digest = zlib.crc32(column.codes.astype("<i4").tobytes(), digest)
    return digest
