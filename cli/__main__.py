"""The program that `whopays` starts, and that `python -m whopays.cli` starts too."""

import gc

from whopays.cli import main

# Importing the libraries makes a million objects and hardly any garbage. At Python's default of a
# collection for every few hundred new objects, searching them would take a tenth of a short run.
NEW_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def start() -> None:
    """Run the command line in a process of its own."""
    gc.set_threshold(NEW_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        main()
    finally:
        gc.freeze()  # The process is ending, so a last search for garbage would only delay it.


if __name__ == "__main__":
    start()
