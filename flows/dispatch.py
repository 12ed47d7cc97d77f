"""Handing each stage to another process once those that it needs have finished.

A worker that dies then takes no finished stage with it: outcomes are here, and tables in the store.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from whopays.flows.graph import Stage
from whopays.flows.outcomes import Finished, Listener, Outcome, Skipped

WATCH_SECONDS = 0.5


class Started(NamedTuple):
    future: Any  # of Dask's or Python's
    outcome: Callable[[], Outcome | None]  # None until the stage has ended


Submit: TypeAlias = Callable[[Stage, list[Outcome]], Started]  # with the outcomes that it needs


def dispatch(
    submit: Submit,
    watch: Callable[[], None],
    stages: Sequence[Stage],
    earlier: Mapping[str, Outcome],
    listener: Listener,
) -> dict[str, Outcome]:
    """`watch` is called while waiting, and raises if the wait would never end."""
    outcomes, waiting = dict(earlier), {stage.id: stage for stage in stages}
    running: dict[str, tuple[Stage, Callable[[], Outcome | None]]] = {}
    news = threading.Event()
    while True:
        for stage in list(waiting.values()):
            if all(need.stage in outcomes for need in stage.needs.values()):
                needed = [outcomes[need.stage] for need in waiting.pop(stage.id).needs.values()]
                if all(isinstance(outcome, Finished) for outcome in needed):
                    started = submit(stage, needed)
                    started.future.add_done_callback(lambda future: news.set())
                    running[stage.id] = stage, started.outcome
                else:
                    outcomes[stage.id] = Skipped()
        if not running:
            return outcomes
        while not (ended := [(s, o) for s, poll in running.values() if (o := poll()) is not None]):
            watch()
            news.wait(WATCH_SECONDS)
            news.clear()
        for stage, outcome in ended:
            del running[stage.id]
            outcomes[stage.id] = outcome
            listener(stage, outcome)
