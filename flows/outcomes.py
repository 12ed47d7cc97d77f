"""How a stage can end. An outcome holds hashes and messages, and never tables."""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self, TypeAlias

from whopays.catalog import Problem
from whopays.flows.graph import Stage
from whopays.storage.cache.artifacts import Artifact, DamagedArtifactError


class RunError(Exception):
    """A run failed for some other reason than its input, such as a worker that died.

    Nothing was published, and the next run resumes from the stages that had finished.

    Examples
    --------
    >>> import whopays
    >>> issubclass(whopays.RunError, whopays.InputError)
    False
    """


@dataclass(frozen=True)
class Finished:
    """The stage's tables are in the store."""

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
    """Something other than its input stopped the stage."""

    cause: Literal["io", "damage", "other"]
    reason: str  # safe to log
    detail: str = ""  # for the user's terminal alone, since a library's message may quote the data

    @classmethod
    def by(cls, error: BaseException) -> Self:
        """Describe an exception in words that hold nothing of a survey."""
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


StageOutcome: TypeAlias = Finished | Refused | Failed | Skipped
FinishedStages: TypeAlias = list[tuple[Stage, Finished]]
Listener: TypeAlias = Callable[[Stage, StageOutcome], None]
