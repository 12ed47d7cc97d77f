"""Run whopays, and signal it just before its nth change to the output folder.

Arguments: the signal's number, n, the folder, then the command's own. With n = 0 it counts them.
"""

import itertools
import os
import sys

from whopays.cli import main

signal, nth, folder = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
changes = itertools.count(1)


def audit(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    is_change = writes or event in ("os.rename", "os.rmdir")
    if is_change and str(arguments[0]).startswith(folder) and next(changes) == nth:
        os.kill(os.getpid(), signal)


sys.addaudithook(audit)
try:
    main(sys.argv[4:])
finally:
    print(next(changes) - 1)
