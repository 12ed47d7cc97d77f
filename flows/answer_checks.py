"""What can be known of a study's uncertainty and searches before any work starts."""

from collections import Counter

from whopays.catalog import Problem, StudySettings
from whopays.catalog.errors import did_you_mean
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.searches import Search
from whopays.catalog.study.variations import varied
from whopays.flows.answer_graph import designs_of
from whopays.flows.graph import Need, Stage
from whopays.flows.plan import Plan


def plan_designs(plan: Plan, country: str) -> None:
    study = plan.study_file.study
    for source, role in designs_of(study, country).items() if study.uncertainty else ():
        given = study.countries[country].surveys[role].replicate_weights
        arguments = {"role": role, "given": given, "source": source}
        needs = {"survey": Need(f"ingest {country} {role}", ("households",))}
        plan.checks.append(Stage("design", country, arguments, needs, role))


def check_searches(plan: Plan) -> dict[str, Scenario]:
    """Returns a scenario of each sound one, whose codes are checked as any scenario's are."""
    study, samples = plan.study_file.study, dict[str, Scenario]()
    for name, count in Counter([*study.sweep, *study.solve, *study.optimise]).items():
        search = study.searches[name]
        try:
            if count > 1:
                raise ValueError("has the name of another search. Rename one.")
            if search.scenario in study.scenarios or not plan.study_file.has_problems_in(
                "scenarios"
            ):
                samples[f"{search.kind}.{name}"] = sample_of(study, search)
        except ValueError as error:
            plan.problems.append(Problem(str(error), key=(search.kind, name)))
    return samples


def sample_of(study: StudySettings, search: Search) -> Scenario:
    """Raises `ValueError` with what is wrong with the search."""
    if not study.surveyed:
        raise ValueError("needs households. Give a country a budget_survey.")
    if (
        search.scenario in study.feedbacks
        or study.projected.get(search.scenario, Scenario()).model_fields_set
    ):
        raise ValueError(
            f"starts from {search.scenario}, which has feedback or is projected. A search runs one"
            " country in one year: start from another scenario."
        )
    if (start := study.all_scenarios.get(search.scenario)) is None:
        hint = did_you_mean(search.scenario, study.scenarios)
        raise ValueError(f"starts from {search.scenario}, which is no scenario.{hint}")
    first = {key: values[0] for key, values in search.written.items()}
    for key, values in search.written.items():
        for value in (*values, search.axes[key][0]):
            scenario = varied(start, first | {key: value})
            if (scenario.carbon_price or scenario.costs) and study.economy is None:
                raise ValueError("needs an input-output table. Give the study an economy.")
            if scenario.recycling and scenario.recycling.scheme == "labour_tax_cut":
                raise ValueError("has labour_tax_cut, which takes a projection.")
    return varied(start, first)
