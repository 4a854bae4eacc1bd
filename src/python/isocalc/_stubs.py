"""The type stubs, from the table of builtins: `python -m isocalc._stubs > src/python/isocalc/__init__.pyi`."""

from . import _native
from ._functions import EXPORTED, documentation, spelling

HEADING = """\
# Made from the table of builtins by `python -m isocalc._stubs`.
from typing import Any, overload

from ._functions import var as var
from ._native import Error as Error
from ._native import Value as Value
from ._native import run as run

__version__: str
QQ: Value
x: Value
y: Value
"""


def _parameters(form: str) -> str:
    """Those of one form of a usage, such as `kernels(J, l, after = phi)`."""
    written = [part.strip() for part in form[form.index("(") + 1 : -1].split(",") if part.strip()]
    if written[-1:] == ["..."]:
        return "**fields: Any"
    required = [f"*{part[:-3]}" if part.endswith("...") else part for part in written if "=" not in part]
    optional = [f"{part.split()[0]}: Any = ..." for part in written if "=" in part]
    named = [f"{spelling(name)}: Any" for name in required]
    return ", ".join(named + ["*"] * bool(optional) + optional)


def stubs() -> str:
    lines = [HEADING, f"__all__ = {EXPORTED!r}\n"]
    for name, usage, about, _ in _native.table():
        forms = usage.split(" | ")
        text = documentation(usage, about).replace("\\", "\\\\").replace("\n", "\n    ").replace("\n    \n", "\n\n")
        for form in forms:
            lines += ["@overload"] * (len(forms) > 1)
            lines.append(f'def {spelling(name)}({_parameters(form)}) -> Any:\n    """{text}\n    """\n')
    return "\n".join(lines)


if __name__ == "__main__":
    print(stubs(), end="")
