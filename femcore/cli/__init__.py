"""The ``femcore`` command. Each command imports what it needs, so that ``--help`` is quick."""

import atexit
import gc
import os
import sys
import warnings

import click

from femcore.cli import assess, check, compare, convert, demo, record, run, table, verify
from femcore.cli.console import BAD_INPUT, CASE_FAILED, warn
from femcore.errors import FemcoreError, FemcoreWarning, InputError


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="femcore")
def commands() -> None:
    """Finite element analysis of buildings, with SAP2000's conventions.

    Exit status: 0 done; 1 a difference is over its tolerance; 2 bad input; 3 a case failed.
    """


for command in (
    assess.assess,
    check.check,
    compare.compare,
    convert.convert,
    demo.demo,
    record.record,
    run.run,
    table.table,
    verify.verify,
):
    commands.add_command(command)


def main() -> None:
    # Nearly all that imports and readers make lasts to the end, so searching it for cycles is a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FemcoreWarning)
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            commands(prog_name="femcore")
    except FemcoreError as error:
        click.echo(f"error: {error}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else CASE_FAILED)
    except MemoryError:
        click.echo("error: this needs more memory than there is; use a coarser mesh, or fewer modes or steps", err=True)
        sys.exit(CASE_FAILED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
