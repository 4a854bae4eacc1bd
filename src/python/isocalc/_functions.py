"""The functions of the package, made from the table of builtins."""

import builtins
import keyword
import os
import textwrap
from collections.abc import Callable
from typing import Any

from . import _native

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.after_fork)

x = _native.symbol("x")
y = _native.symbol("y")
QQ = _native.run("QQ")


def var(*names: str) -> Any:
    """The symbol of a name, or a tuple of them: `u = var("u")`, or `u, v = var("u, v")`."""
    symbols = tuple(_native.symbol(name) for text in names for name in text.replace(",", " ").split())
    return symbols[0] if len(symbols) == 1 else symbols


def spelling(name: str) -> str:
    """`assert` is `assert_`, as Python reserves the word."""
    return name + "_" * keyword.iskeyword(name)


def documentation(usage: str, about: str) -> str:
    return usage.replace(" | ", "\n") + "\n\n" + textwrap.fill(about, 100)


def _function(name: str, usage: str, about: str, builtin: _native.Value) -> Callable[..., Any]:
    def function(*arguments: Any, **keywords: Any) -> Any:
        return builtin(*arguments, **keywords)

    function.__name__ = function.__qualname__ = name
    function.__module__ = "isocalc"
    function.__doc__ = documentation(usage, about)
    # As an argument, such as the key of `sort`, it stands for the builtin.
    vars(function)["_builtin"] = builtin
    return function


FUNCTIONS = {row[0]: _function(*row) for row in _native.table()}
FUNCTIONS |= {spelling(name): function for name, function in FUNCTIONS.items()}

# `from isocalc import *` leaves Python's own `len`, `sum` and `print` alone.
EXPORTED = [
    "Error",
    "QQ",
    "Value",
    "run",
    "var",
    "x",
    "y",
] + [name for name in FUNCTIONS if name == spelling(name) and not hasattr(builtins, name)]
