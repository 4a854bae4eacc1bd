"""The `isocalc` command of the wheel."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # The command handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["isocalc", *sys.argv[1:]], os.path.abspath(sys.argv[0]))
