"""The `pathgraph` command. It uses only the public interface."""

import atexit
import gc
import logging
import warnings
from functools import partial
from importlib import import_module
from typing import Any

import click

import pathgraph as pg
from pathgraph._cli.wording import as_flags
from pathgraph._messages import logger

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_COMMANDS = ("demo", "analyze", "test", "rank", "regulators", "subgraphs", "score", "databases", "convert", "fetch")

# Python would otherwise go through all its objects once more on the way out, which the user has to wait for.
atexit.register(gc.freeze)


def _command(name: str) -> click.Command:
    return getattr(import_module(f"{__name__}.{name}"), name)


class _Group(click.Group):
    """Loads each command from the module of its name, and turns errors and warnings into sentences."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        def sentence(message: object) -> str:
            command = self.get_command(ctx, ctx.invoked_subcommand or "")
            # `analyze` runs the others, and passes on advice about options that only they have.
            names = _COMMANDS if ctx.invoked_subcommand == "analyze" else ()
            others = {name: _command(name) for name in names if name != "analyze"}
            return as_flags(str(message), command, others)

        def reworded(record: logging.LogRecord) -> bool:
            record.msg, record.args = sentence(record.getMessage()), None
            return True

        # A command makes many objects and frees few, so Python's hunt for cycles at its usual pace only takes time.
        ctx.call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        logger.addFilter(reworded)
        ctx.call_on_close(lambda: logger.removeFilter(reworded))
        with warnings.catch_warnings():
            warnings.simplefilter("always", pg.errors.PathgraphWarning)
            warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {sentence(message)}", err=True)
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                raise
            except (pg.errors.PathgraphError, OSError) as error:
                raise click.ClickException(sentence(error)) from None
            except MemoryError:
                raise click.ClickException("There is not enough memory for this input.") from None


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(pg.__version__, prog_name="pathgraph")
def main() -> None:
    """Find which pathways, and which parts of them, differ between two groups.

    Start with `pathgraph demo`, then see `pathgraph analyze --help`.
    """
