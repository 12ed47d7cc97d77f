"""Run whopays, and signal it just before its nth change to the output folder.

Arguments: the signal's number, n, the folder, then the command's own. With n = 0 the signal comes
before every change.
"""

import itertools
import os
import signal
import sys
import threading

from whopays.cli import main

number, nth, folder = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
changes = itertools.count(1)


def audit(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    is_change = writes or event in ("os.rename", "os.rmdir")
    if is_change and str(arguments[0]).startswith(folder) and nth in (0, next(changes)):
        if number == signal.SIGSTOP:  # sent to the process, it could let this thread run on
            signal.pthread_kill(threading.get_ident(), number)
        else:
            os.kill(os.getpid(), number)


sys.addaudithook(audit)
main(sys.argv[4:])
