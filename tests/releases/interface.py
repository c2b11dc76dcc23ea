"""The public functions, classes and commands, as JSON holds them."""

import dataclasses
import inspect

import click

from docs.make.interface import MODULES, exported, members, returned
from femcore.cli import commands
from femcore.model.record import Record


def _parameters(function):
    """Each one's place, if it can be given by place, and its default."""
    found = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return {
        each.name: {
            "place": "any" if each.kind == each.KEYWORD_ONLY else f"{each.kind.description} {place}",
            "default": "required" if each.default is each.empty else repr(each.default),
        }
        for place, each in enumerate(found)
    }


def _fields(cls):
    fields = sorted(dataclasses.fields(cls), key=lambda field: field.kw_only)
    return {
        field.name: {
            "place": "any" if field.kw_only else place,
            "default": "required" if field.default is field.default_factory is dataclasses.MISSING else "optional",
        }
        for place, field in enumerate(fields)
    }


def _members(cls):
    return {f".{name}": _parameters(own) if callable(own) else "property" for name, own in members(cls, True)}


def _described(thing):
    """The methods that all records have are the solvers'. Their fields' defaults are kept with the model file's."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return type(thing).__name__
    if not inspect.isclass(thing):
        return _parameters(thing)
    if issubclass(thing, Record):
        return _fields(thing)
    return _parameters(thing) | _members(thing)


def _flags(command):
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    found = {f"argument {place}": each for place, each in enumerate(arguments)}
    found |= {flag: each for each in command.params if each not in arguments for flag in each.opts}
    return {
        flag: {"default": "required" if each.required else "optional", "values": each.nargs}
        | dict.fromkeys(getattr(each.type, "choices", ()), "choice")
        for flag, each in found.items()
    }


def interface():
    found = {f"{module}.{name}": _described(thing) for module in MODULES for name, thing in exported(module).items()}
    found |= {cls.__name__: _members(cls) for cls in returned()}
    return found | {f"femcore {name}": _flags(command) for name, command in commands.commands.items()}


def requirements(described, place=""):
    """The places of what a caller must give."""
    if isinstance(described, dict) and described.get("default") == "required":
        yield place
    for key, item in described.items() if isinstance(described, dict) else ():
        yield from requirements(item, f"{place}/{key}")
