"""Taking a study through its stages, and saying which country stopped it if one does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from whopays.catalog import Problem
from whopays.catalog.errors import listed, refuse
from whopays.flows.executors.dispatch import Executor, dispatch
from whopays.flows.graph import Stage
from whopays.flows.outcomes import Failed, Finished, FinishedStages, Refused, RunError, StageOutcome
from whopays.flows.plan import Plan
from whopays.storage.cache.artifacts import DamagedArtifactError
from whopays.storage.warehouse.output import Say


def say_nothing(line: str) -> None:
    """Take a line of progress that nobody wants to see."""


def run_stages(
    plan: Plan, stages: Sequence[Stage], earlier: FinishedStages, executor: Executor, say: Say
) -> FinishedStages:
    """Run the stages, and then raise the problems or failures of all of them together.

    Every stage that can run does, so that one country's failure costs the others nothing.
    """
    ended = count(1)
    total = str(len(stages))

    def announce(stage: Stage, outcome: StageOutcome) -> None:
        if isinstance(outcome, Finished | Failed):
            say(f"[{next(ended):>{len(total)}}/{total}] {stage.id}: {_in_words(outcome)}")

    outcomes = dispatch(executor, stages, by_id(earlier), announce)
    refuse(plan.study_file.placed([*plan.problems, *_problems(stages, outcomes)]))
    _raise_failures(stages, outcomes)
    ends = [(stage, outcomes[stage.id]) for stage in stages]
    return [(stage, outcome) for stage, outcome in ends if isinstance(outcome, Finished)]


def by_id(finished: FinishedStages) -> dict[str, Finished]:
    """Return each stage's outcome under the stage's id."""
    return {stage.id: outcome for stage, outcome in finished}


def _in_words(outcome: Finished | Failed) -> str:
    if isinstance(outcome, Failed):
        return f"failed: {outcome.reason}"
    return "reused" if outcome.reused else f"{outcome.seconds:.1f} s"


def _problems(stages: Sequence[Stage], outcomes: Mapping[str, StageOutcome]) -> list[Problem]:
    """Gather the problems of the refused stages, and give those about a file their country."""
    problems = []
    for stage in stages:
        outcome = outcomes[stage.id]
        for problem in outcome.problems if isinstance(outcome, Refused) else ():
            if problem.place and not problem.key:
                problem = replace(
                    problem, place=", ".join(filter(None, (stage.country, problem.place)))
                )
            problems.append(problem)
    return problems


def _raise_failures(stages: Sequence[Stage], outcomes: Mapping[str, StageOutcome]) -> None:
    ends = [(stage, outcomes[stage.id]) for stage in stages]
    failures = [(stage, outcome) for stage, outcome in ends if isinstance(outcome, Failed)]
    if not failures:
        return
    if all(failure.cause == "damage" for _, failure in failures):
        stage, failure = failures[0]
        raise DamagedArtifactError(f"{stage.id}: {failure.reason}")

    stages_by_reason: dict[str, list[str]] = {}
    for stage, failure in failures:
        stages_by_reason.setdefault(failure.reason, []).append(stage.id)
    countries = dict.fromkeys(stage.country or "the whole study" for stage, _ in failures)
    lines = [
        f"The run failed for {listed(countries, 30)}, so nothing was published. Earlier results are"
        " as they were, and the next run resumes from the finished stages.",
        *(f"{listed(ids, 4)}: {reason}" for reason, ids in stages_by_reason.items()),
    ]
    error = RunError("\n".join(lines))
    details = [failure.detail for _, failure in failures if failure.detail]
    if details:
        error.add_note(details[0])
    raise error
