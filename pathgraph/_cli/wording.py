"""Messages that name Python keywords, reworded for the command line."""

import re

import click

_PHRASES = {
    'errors="warn"': "--skip-bad-files",
    'normalize="auto"': "--normalize",
    "equal_var=False in graph_test": "pathgraph test --unequal-var",
    "make the column categorical": "name it with --categorical",
    "samples= (--samples)": "--samples TABLE",
    "pathways= (--pathways)": "--pathways",
    "' to attach.": "'.",
}


def as_flags(message: str, command: click.Command | None) -> str:
    """Replace `sample_key` and the like by the command's own flags."""
    for phrase, flag in _PHRASES.items():
        message = message.replace(phrase, flag)
    for option in command.params if command else ():
        name, flag = option.name or "", max(option.opts, key=len)
        if not flag.startswith("--") or flag in message:
            continue
        message = message.replace(f"{name}=True", flag)
        if off := "".join(option.secondary_opts):
            message = message.replace(f"{name}=False", off)
        message = re.sub(rf"(?<![\w'\"/.-]){name}=", f"{flag} ", message)
        if "_" in name:
            message = re.sub(rf"(?<![\w'\"/.-]){name}(?![\w'\"/-]|\.\w)", flag, message)
    return message
