"""Run whopays with slow stages, and press Ctrl-C at a bad moment.

Arguments: `starting` (as Prefect starts a stage's thread) or `twice` (again while the run waits for
a stage), then the command's own. The last line says whether a stage outlived the command.
"""

import os
import signal
import sys
import threading
import time
import traceback

from whopays.cli import main
from whopays.flows.stages import surveys

moment = sys.argv[1]
start = threading.Thread.start
read_survey = surveys.read_survey
begun = threading.Event()
ended = threading.Event()
first = threading.Lock()


def press():
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(1)


def read_slowly(*arguments, **settings):
    if first.acquire(blocking=False):
        begun.set()
        if moment == "twice":
            press()
            press()
        time.sleep(3)
        ended.set()
    return read_survey(*arguments, **settings)


def start_and_press(thread):
    start(thread)
    callers = [frame.filename for frame in traceback.extract_stack(limit=4)]  # two are the pool's
    if callers[0].endswith("prefect/task_runners.py") and not begun.is_set():
        begun.wait()
        press()


surveys.read_survey = read_slowly
if moment == "starting":
    threading.Thread.start = start_and_press
try:
    main(sys.argv[2:])
finally:
    print("Every stage has ended." if ended.is_set() else "A stage is still running.", flush=True)
