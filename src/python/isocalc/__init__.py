"""Jacobians of curves over finite fields, their quotients and their isogenies.

Every builtin of the isocalc language is a function here, under the same name:

>>> import isocalc as ic
>>> ic.order(ic.elliptic_curve(ic.GF(11), [1, 1]))
14
"""

from ._functions import EXPORTED as __all__  # noqa: F401
from ._functions import FUNCTIONS as _FUNCTIONS
from ._functions import QQ, var, x, y  # noqa: F401
from ._native import Error, Value, __version__, run  # noqa: F401

globals().update(_FUNCTIONS)
