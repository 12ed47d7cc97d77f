"""How a command ends early: on bad input, a failed stage, a fault of the disk, or Ctrl-C."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, NoReturn

import click

# The exit codes.
FAILURE = 1
BAD_INPUT = 2


class ExplainingGroup(click.Group):
    """This group of commands gives a message, and no traceback, for any failure that is no bug."""

    def invoke(self, context: click.Context) -> Any:
        _replace_unprintable_characters()
        try:
            with _second_ctrl_c_kills():
                return super().invoke(context)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise  # Click deals with these itself.
        except KeyboardInterrupt:
            message = "\nStopped. Published results are whole, and finished stages are kept."
            _exit(context, FAILURE, message)
        except OSError as error:
            _exit(context, FAILURE, f"Error: {error}. Earlier results are as they were.")
        except Exception as error:
            # These are imported only now, because they bring in Polars and would slow `--help`.
            from whopays import InputError, RunError

            if isinstance(error, RunError):
                notes = getattr(error, "__notes__", ())
                _exit(context, FAILURE, "\n".join([*notes, f"Error: {error}"]))
            if isinstance(error, InputError):
                count = len(error.problems)
                heading = "Error: " if count == 1 else f"{count} problems:\n"
                _exit(context, BAD_INPUT, f"{heading}{error}")
            raise


def _exit(context: click.Context, exit_code: int, message: str) -> NoReturn:
    click.echo(message, err=True)
    context.exit(exit_code)


def _replace_unprintable_characters() -> None:
    """Print ? for a character that the terminal's code page lacks, so that it cannot end a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


@contextmanager
def _second_ctrl_c_kills() -> Iterator[None]:
    """Let a first Ctrl-C wait for the running stages to end, and a second one kill the process.

    A kill loses nothing, while an exception amid Python's own shutdown would print a traceback. The
    signal is left alone if a shell has us ignore it, or if a calling program handles it.
    """
    may_handle = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if may_handle:
        signal.signal(signal.SIGINT, _on_first_ctrl_c)
    try:
        yield
    finally:
        if may_handle and signal.getsignal(signal.SIGINT) is _on_first_ctrl_c:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _on_first_ctrl_c(number: int, frame: FrameType | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    raise KeyboardInterrupt
