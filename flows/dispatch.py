"""Handing each stage to another process once those that it needs have finished.

A worker that dies then takes no finished stage with it: outcomes are here, and tables in the store.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from whopays.flows.graph import Stage
from whopays.flows.outcomes import Finished, Listener, Outcome, Skipped

POLL_SECONDS = 0.01

# Starts a stage with the outcomes that it needs. What it returns gives None until the stage ends.
Submit: TypeAlias = Callable[[Stage, list[Outcome]], Callable[[], Outcome | None]]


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
    while True:
        for stage in list(waiting.values()):
            if all(need.stage in outcomes for need in stage.needs.values()):
                needed = [outcomes[need.stage] for need in waiting.pop(stage.id).needs.values()]
                if all(isinstance(outcome, Finished) for outcome in needed):
                    running[stage.id] = stage, submit(stage, needed)
                else:
                    outcomes[stage.id] = Skipped()
        if not running:
            return outcomes
        while not (ended := [(s, o) for s, poll in running.values() if (o := poll()) is not None]):
            watch()
            time.sleep(POLL_SECONDS)
        for stage, outcome in ended:
            del running[stage.id]
            outcomes[stage.id] = outcome
            listener(stage, outcome)
