"""Taking a study through its stages, and saying which country stopped it if one does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from whopays.catalog import Problem
from whopays.catalog.errors import listed, refuse
from whopays.flows.graph import Stage
from whopays.flows.outcomes import Failed, Finished, Outcome, Refused, RunError, Runner
from whopays.flows.plan import Plan
from whopays.flows.work import plan_work
from whopays.storage.cache.artifacts import DamagedArtifactError
from whopays.storage.warehouse.output import Say

Done = list[tuple[Stage, Finished]]


def run_checks(plan: Plan, runner: Runner, say: Say) -> Done:
    return run_stages(plan, plan.checks, [], runner, say)


def run_work(plan: Plan, checked: Done, runner: Runner, say: Say, only: str | None = None) -> Done:
    """The work after the checks, or `only` its stages of one name."""
    study, finished = plan.study_file.study, {stage.id: outcome for stage, outcome in checked}
    stages = [stage for stage in plan_work(study, finished) if only in (None, stage.name)]
    return run_stages(plan, stages, checked, runner, say)


def run_stages(
    plan: Plan, stages: Sequence[Stage], earlier: Done, runner: Runner, say: Say
) -> Done:
    """Every stage that can run does, so that one country's failure costs the others nothing."""
    ended, total = count(1), str(len(stages))

    def announce(stage: Stage, outcome: Outcome) -> None:
        if isinstance(outcome, Finished | Failed):
            news = f"failed: {outcome.reason}" if isinstance(outcome, Failed) else _took(outcome)
            say(f"[{next(ended):>{len(total)}}/{total}] {stage.id}: {news}")

    outcomes = runner(stages, {stage.id: outcome for stage, outcome in earlier}, announce)
    refuse(plan.study_file.placed([*plan.problems, *_problems(stages, outcomes)]))
    _raise_failures(stages, outcomes)
    return [(s, outcome) for s in stages if isinstance(outcome := outcomes[s.id], Finished)]


def _took(outcome: Finished) -> str:
    return "reused" if outcome.reused else f"{outcome.seconds:.1f} s"


def _problems(stages: Sequence[Stage], outcomes: Mapping[str, Outcome]) -> list[Problem]:
    """A problem in a survey's file has only that file's name, so it gets its country's too."""
    return [
        problem if problem.key else replace(problem, place=_at(stage, problem.place))
        for stage in stages
        if isinstance(outcome := outcomes[stage.id], Refused)
        for problem in outcome.problems
    ]


def _at(stage: Stage, place: str) -> str:
    return ", ".join(filter(None, (stage.country, place))) if place else "Dask"


def _raise_failures(stages: Sequence[Stage], outcomes: Mapping[str, Outcome]) -> None:
    failures = [(s, outcome) for s in stages if isinstance(outcome := outcomes[s.id], Failed)]
    if not failures:
        return
    if all(failure.cause == "damage" for _, failure in failures):
        raise DamagedArtifactError(f"{failures[0][0].id}: {failures[0][1].reason}")
    by_reason: dict[str, list[str]] = {}
    for stage, failure in failures:
        by_reason.setdefault(failure.reason, []).append(stage.id)
    countries = dict.fromkeys(stage.country or "the whole study" for stage, _ in failures)
    error = RunError(
        f"The run failed for {listed(countries, 30)}, so nothing was published. Earlier results are"
        " as they were, and the next run resumes from the finished stages."
        + "".join(f"\n{listed(ids, 4)}: {reason}" for reason, ids in by_reason.items())
    )
    if detail := next((failure.detail for _, failure in failures if failure.detail), None):
        error.add_note(detail)
    raise error
