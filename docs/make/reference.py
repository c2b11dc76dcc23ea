"""The reference pages of the functions and of the commands."""

import inspect

import click

import femcore as fc
from femcore.cli import commands
from femcore.model.record import Record

from .interface import MODULES, exported, members, returned
from .markdown import own_doc, page, prose, table
from .records import records_page
from .tables import tables_page

_NEVER_MADE = (fc.Results,)
_HEADER = ("Name", "What it is")


def _call(name, function):
    """As it is written in a call, without annotations."""
    signature = inspect.signature(function)
    kept = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    return f"`{name}{signature.replace(parameters=kept, return_annotation=signature.empty)}`"


def _members(cls, inherited):
    """Each property and method, with its docstring if it has one."""
    for name, member in members(cls, inherited):
        yield _call(f".{name}", member) if callable(member) else f"`.{name}`", prose(member.__doc__)


def _class(cls, made_by_users=True):
    head = _call(cls.__name__, cls) + ". " if made_by_users and cls not in _NEVER_MADE else ""
    listed = list(_members(cls, inherited=made_by_users))
    rows, plain = [member for member in listed if member[1]], [name for name, doc in listed if not doc]
    rows += [(", ".join(plain), "")] * bool(plain)
    return [f"### {cls.__name__}", head + own_doc(cls), *[table(_HEADER, rows)] * bool(rows)]


def _namespace(title):
    things = exported(title)
    functions = [(_call(name, thing), own_doc(thing)) for name, thing in things.items() if inspect.isfunction(thing)]
    classes = [thing for thing in things.values() if inspect.isclass(thing) and not issubclass(thing, Record)]
    errors = [(f"`{cls.__name__}`", own_doc(cls)) for cls in classes if issubclass(cls, Exception)]
    parts = [f"## {title}", table(_HEADER, functions)]
    parts += [part for cls in classes if not issubclass(cls, Exception) for part in _class(cls)]
    return parts + ["### Errors and warnings", table(_HEADER, errors)] * bool(errors)


def api_page():
    return page(
        "Functions and classes",
        "After `import femcore as fc`. What goes into a model is under [Records](records.md). These two pages and the "
        "commands are the public interface, which later releases keep. All else may change.",
        *_namespace(MODULES[0]),
        "## What analyses return",
        *(part for cls in returned() for part in _class(cls, made_by_users=False)),
        *(part for name in MODULES[1:] for part in _namespace(name)),
    )


def _option(option):
    choices = "|".join(getattr(option.type, "choices", ()))
    value = "" if option.is_flag else f" {option.metavar or choices or option.name.upper()}"
    return f"`{', '.join(option.opts)}{value}`", (option.help or "") + f" By default {option.default}." * bool(
        option.show_default
    )


def _command(name, command):
    usage = " ".join(command.collect_usage_pieces(click.Context(command)))
    rows = [_option(option) for option in command.params if isinstance(option, click.Option)]
    options = [table(("Option", "Meaning"), rows)] * bool(rows)
    return [f"## {name}", f"`femcore {name} {usage}`", prose(command.help), *options]


def commands_page():
    return page(
        "Command line",
        "`python -m femcore` does the same as `femcore`. A MODEL is a file in any format that femcore reads. Progress "
        "and warnings go to standard error, and `FEMCORE_THREADS` limits the cores that are used.",
        "The exit status is 0 when done, 1 for a difference over its tolerance, 2 for bad input, 3 if a case failed, "
        "and 130 after Ctrl-C.",
        *(part for name, command in sorted(commands.commands.items()) for part in _command(name, command)),
    )


PAGES = {"api.md": api_page, "records.md": records_page, "tables.md": tables_page, "command-line.md": commands_page}
