"""Noticing that the Prefect server has gone, so that a run neither stalls nor hangs on it.

The stages need no server, so a study goes on without one. But Prefect then retries each state,
event and log line that it could not send, even while Python exits, at 7 seconds an event. Nothing
public cancels those retries. So once the study has ended, the watch says what became of it, and
ends the process.
"""

import os
import ssl
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field

import httpx
from prefect import settings

from whopays.storage.warehouse.output import Say

ASK_EVERY_SECONDS = 1
ANSWER_SECONDS = 5
PATIENCE_SECONDS = 12  # a server that only restarts is back within this time


@dataclass
class ServerWatch:
    """This asks the server for its health. Start it only in a process that is ours to end."""

    url: str
    say: Say
    outcome: str = "Nothing was published."  # what has become of the study so far
    clean_up: ExitStack = field(default_factory=ExitStack)  # is closed before the process ends
    _is_working: bool = False
    _silent_since: float | None = None
    _stopped: threading.Event = field(default_factory=threading.Event)

    @property
    def is_silent(self) -> bool:
        """Whether the server failed to answer the last time that it was asked."""
        return self._silent_since is not None

    def start(self) -> None:
        """Start to watch. A server that never answers our question is left to Prefect."""
        client = httpx.Client(timeout=ANSWER_SECONDS, verify=_trusted_certificates())
        if self._answers(client):
            threading.Thread(target=self._watch, args=[client], daemon=True).start()
        else:
            client.close()

    def stop(self) -> None:
        self._stopped.set()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Keep the process alive for the study, whatever becomes of the server."""
        self._is_working = True
        try:
            yield
        finally:
            self._is_working = False

    def last_message(self) -> str:
        """Say that the server has gone, and what became of the study."""
        return (
            f"The Prefect server at {self.url} has stopped answering, so its record of this run is"
            f" incomplete. {self.outcome}"
        )

    def _watch(self, client: httpx.Client) -> None:
        has_warned = False
        with closing(client):
            while not self._stopped.wait(ASK_EVERY_SECONDS):
                if self._seconds_of_silence(client) < PATIENCE_SECONDS or self._stopped.is_set():
                    continue
                if not self._is_working:
                    self._end_process()
                if not has_warned:
                    self.say("Warning: the Prefect server does not answer. The study goes on.")
                    has_warned = True

    def _seconds_of_silence(self, client: httpx.Client) -> float:
        asked = time.monotonic()
        if self._answers(client):
            self._silent_since = None
            return 0
        self._silent_since = self._silent_since or asked
        return time.monotonic() - self._silent_since

    def _answers(self, client: httpx.Client) -> bool:
        try:
            # A gateway answers with a server error for a server that is no longer behind it.
            return not client.get(f"{self.url.rstrip('/')}/health").is_server_error
        except httpx.HTTPError:
            return False

    def _end_process(self) -> None:
        try:
            self.say(f"Error: {self.last_message()}")
            self.clean_up.close()
            sys.stdout.flush()
        finally:
            os._exit(1)


def _trusted_certificates() -> ssl.SSLContext | bool:
    """Return what httpx should verify a server against, as the user has set it for Prefect."""
    api = settings.get_current_settings().api
    if api.tls_insecure_skip_verify:
        return False
    return ssl.create_default_context(cafile=api.ssl_cert_file) if api.ssl_cert_file else True
