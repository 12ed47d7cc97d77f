"""How a stage can end. An outcome holds hashes and messages, never tables."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self, TypeAlias

from whopays.catalog import Problem
from whopays.flows.graph import Stage
from whopays.storage.cache.artifacts import Artifact, DamagedArtifactError


class RunError(Exception):
    """A run failed, and not for its input. Nothing was published, and finished stages are kept."""


@dataclass(frozen=True)
class Finished:
    key: str
    tables: Mapping[str, Artifact]
    seconds: float
    reused: bool


@dataclass(frozen=True)
class Refused:
    """Bad input stopped the stage."""

    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class Failed:
    cause: Literal["io", "damage", "other"]
    reason: str  # safe to log
    detail: str = ""  # for the user's terminal alone: a library's message may quote the data

    @classmethod
    def by(cls, error: BaseException) -> Self:
        if isinstance(error, OSError):
            return cls("damage" if isinstance(error, DamagedArtifactError) else "io", str(error))
        if isinstance(error, MemoryError):
            return cls("other", "It ran out of memory. Run fewer stages at once, with --workers")
        places = [
            f"{Path(frame.filename).name}:{frame.lineno}"
            for frame in traceback.extract_tb(error.__traceback__)
        ]
        reason = f"{type(error).__name__} at {' > '.join(places[-6:]) or 'an unknown place'}"
        return cls("other", reason, "".join(traceback.format_exception(error)))


@dataclass(frozen=True)
class Skipped:
    """A stage that it needs did not finish."""


Outcome: TypeAlias = Finished | Refused | Failed | Skipped
Listener: TypeAlias = Callable[[Stage, Outcome], None]
# Runs stages that may need earlier ones, tells the listener of each, and gives all outcomes by id.
Runner: TypeAlias = Callable[[Sequence[Stage], Mapping[str, Outcome], Listener], dict[str, Outcome]]
