"""Downloads of pathway databases and gene tables, kept in a cache."""

import os
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from pathgraph._messages import check_choice
from pathgraph.errors import InputError

Database: TypeAlias = Literal["kegg", "pid", "reactome", "ncbi-gene", "wikipathways", "collectri"]


def fetch(
    database: Database,
    directory: str | os.PathLike[str] | None = None,
    *,
    organism: str = "human",
    release: int | None = None,
    refresh: bool = False,
    base_url: str | None = None,
    timeout: float = 60,
) -> Path:
    """Download a pathway database or a gene table, unless it is already there.

    Only whole, checked files are kept. After an interruption, the same call goes on with the files that are missing.

    Parameters
    ----------
    database
        `"kegg"` (for academic use only), `"pid"`, `"reactome"`, `"wikipathways"` (this month's release),
        `"collectri"` (regulons), or `"ncbi-gene"` for a table of gene IDs.
    directory
        Where to keep the files. By default `$PATHGRAPH_CACHE`, or else the user's cache folder.
    organism
        KEGG's code (`"mmu"`) for KEGG, and the Latin name (`"Mus musculus"`) for the others. For common model
        organisms either will do, as will `"mouse"`. PID and CollecTRI are human only.
    release
        For Reactome: a numbered release in place of the current one.
    refresh
        Download again. The earlier copy stays until the new one is whole.
    base_url
        The address of a mirror. By default `$PATHGRAPH_KEGG_URL`, `$PATHGRAPH_PID_URL`, `$PATHGRAPH_REACTOME_URL`,
        `$PATHGRAPH_WIKIPATHWAYS_URL`, `$PATHGRAPH_COLLECTRI_URL` or `$PATHGRAPH_NCBI_GENE_URL`, or else
        the service's own.
    timeout
        The seconds to wait for a silent server before trying again.

    Returns
    -------
    Path
        What to pass to `read_pathways`, or as `id_map` for `"ncbi-gene"`. For Reactome it is a member of a zip.
    """
    from pathgraph.importers._fetch import files, kegg, organisms, services, wikipathways
    from pathgraph.importers._fetch.client import Client

    check_choice("database", database, get_args(Database))
    if not isinstance(timeout, int | float) or not 0 < timeout < float("inf"):
        raise InputError(f"timeout must be a positive number of seconds; got {timeout!r}.")
    if release is not None and database != "reactome":
        raise InputError(f"Only Reactome has numbered releases to fetch; got release={release!r} for {database}.")
    folder = _folder(directory)
    with Client(services.SERVICES[database], services.address(database, base_url, release), timeout) as client:
        match database:
            case "kegg":
                return kegg.fetch_maps(client, folder, organisms.kegg_code(organism), refresh)
            case "pid":
                return files.fetch_pid(client, folder, organism, refresh)
            case "reactome":
                return files.fetch_reactome(client, folder, organisms.latin_name(organism), release, refresh)
            case "wikipathways":
                return wikipathways.fetch_maps(client, folder, organisms.latin_name(organism), refresh)
            case "collectri":
                return files.fetch_collectri(client, folder, organism, refresh)
            case "ncbi-gene":
                return files.fetch_gene_table(client, folder, organisms.latin_name(organism), refresh)


def _folder(directory: str | os.PathLike[str] | None) -> Path:
    import platformdirs

    chosen = directory or os.environ.get("PATHGRAPH_CACHE") or platformdirs.user_cache_dir("pathgraph", appauthor=False)
    folder = Path(chosen).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the downloads.")
    return folder
