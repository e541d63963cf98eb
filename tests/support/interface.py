"""The public interface as plain data: names, parameters, command flags and C-level functions."""

import argparse
import importlib
import inspect
import re
from pathlib import Path
from unittest import mock

import cutclust as cc
from cutclust.cli import main

MODULES = ["cutclust", *(f"cutclust.{x}" for x in ("metrics", "plot", "experiments", "sklearn"))]
SPECIAL = {f"__{x}__" for x in ("init", "new", "bool", "contains", "getitem", "iter", "len")}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def public_objects():
    """Each class and function, by the name under which it is offered."""
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            if not inspect.ismodule(value := getattr(module, name)):
                yield f"{module.__name__}.{name}", value


def parameters(function):
    """Per parameter, its kind and its default; None if it has none."""
    return {
        name: [p.kind.name, None if p.default is p.empty else repr(p.default)]
        for name, p in inspect.signature(function).parameters.items()
    }


def members(cls):
    """What the package's own classes define, and not a base class from elsewhere."""
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("cutclust"):
            names = [*vars(base), *getattr(base, "__dataclass_fields__", ())]
            yield from (name for name in names if name[0] != "_" or name in SPECIAL)


def python_interface():
    found = {}
    for name, value in public_objects():
        if not inspect.isclass(value):
            found[name] = {"parameters": parameters(value)}
            continue
        bases = [b for b in value.__mro__ if b.__module__ == "builtins" or b.__name__ in cc.__all__]
        found[name] = {"bases": sorted(base.__name__ for base in bases)}
        for member in members(value):
            attribute = getattr(value, member, None)
            is_call = inspect.isfunction(attribute) or inspect.ismethod(attribute)
            found[f"{name}.{member}"] = {"parameters": parameters(attribute)} if is_call else {}
    return found


def command_interface():
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.return_value = argparse.Namespace(run=lambda options: 0)
        main([])
    return dict(options_of(parse.call_args.args[0], "cutclust"))


def options_of(parser, command):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from options_of(inner, f"{command} {name}")
            continue
        for flag in action.option_strings or [f"<{action.dest}>"]:
            entry = {"action": type(action).__name__, "nargs": action.nargs}
            entry |= {"default": repr(action.default), "required": action.required}
            yield f"{command} {flag}", entry | {"choices": action.choices and [*action.choices]}


def c_interface():
    """The declarations that a client compiles against, and the types that its binary checks."""
    text = re.sub(r"#.*", "", Path(cc.get_include(), "cutclust", "capi.pxd").read_text("utf-8"))
    capsules = importlib.import_module("cutclust.capi").__pyx_capi__
    return {
        match[1]: {
            "declaration": " ".join(re.findall(r"[\w-]+|[*()]", match[0])),
            "binary": re.search(r'"(.*)"', repr(capsules[match[1]]))[1],
        }
        for match in re.finditer(r"^cdef \S+ (\w+)\([^)]*\).*", text, re.M)
    }


def present():
    return python_interface() | command_interface() | c_interface()


def breaks(released, now):
    """Why a program that was written against `released` may fail against `now`."""
    for name, before in released.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        for key, old in before.items():
            new = now[name].get(key)
            if not COMPATIBLE.get(key, lambda a, b: a == b)(old, new):
                yield f"{name}: {key} changed from {old} to {new}"
    commands = {name.rpartition(" ")[0] for name in released}
    for name in now.keys() - released.keys():
        if now[name].get("required") and name.rpartition(" ")[0] in commands:
            yield f"{name} is new and required"


def takes_every_call(old, new):
    if new is None:
        return False
    order = [[name for name, (kind, _) in x.items() if kind in POSITIONAL] for x in (old, new)]
    return (
        order[1][: len(order[0])] == order[0]
        and all(
            name in new and new[name][0] == kind and default in (None, new[name][1])
            for name, (kind, default) in old.items()
        )
        and all(
            default is not None or kind.startswith("VAR")
            for name, (kind, default) in new.items()
            if name not in old
        )
    )


COMPATIBLE = {
    "parameters": takes_every_call,
    "bases": lambda old, new: set(old) <= set(new or ()),
    "choices": lambda old, new: new is None or (old is not None and set(old) <= set(new)),
    "required": lambda old, new: old or not new,
}
