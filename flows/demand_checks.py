"""The stages that estimate demand systems. They are checks, since an estimate can be refused."""

from whopays.catalog import InputError, Problem, StudySettings
from whopays.catalog.errors import listed
from whopays.catalog.study.demand import SERIES_SYSTEMS, model_name
from whopays.catalog.study.economy import currency_code
from whopays.flows.graph import Need, Stage, survey_needs
from whopays.flows.plan import Plan


def refuse_needless_parts(plan: Plan) -> None:
    """A study with no survey can only estimate the systems of a series."""
    study_file, study = plan.study_file, plan.study_file.study
    only_estimates = not (study.scenarios or study.economy) and set(study.systems) <= set(
        SERIES_SYSTEMS
    )
    if (
        study.surveyed
        or study.projection
        or study_file.problems
        or (only_estimates and study.systems)
    ):
        return
    message = (
        "have no budget_survey. With a series alone, a study names aids, cbs or rotterdam under"
        " demand, and nothing else."
    )
    raise InputError(*study_file.placed([*plan.problems, Problem(message, key=("countries",))]))


def plan_series(plan: Plan, country: str) -> None:
    study, key = plan.study_file.study, ("countries", country)
    systems = [name for name in study.systems if name in SERIES_SYSTEMS]
    if (source := study.countries[country].consumption_series) is None:
        if any(own.consumption_series for own in study.countries.values()):
            systems = [name for name in systems if name in study.followed]
        if systems and not plan.study_file.has_problems_in("countries"):
            plan.problems.append(
                Problem(f"needs a consumption_series for {listed(systems)}.", key=key)
            )
        return
    with plan.finding():
        file = plan.study_file.file(source, *key, "consumption_series")
        plan.files[country, "consumption series"] = file
        plan.checks.append(
            read := Stage("series", country, {"source": source}, files={"series": file})
        )
        for name in systems:
            arguments = {"system": name, "settings": study.demand}
            plan.checks.append(
                Stage("fit", country, arguments, {"read": read.need("series")}, name)
            )


def plan_survey_systems(plan: Plan) -> None:
    """Once every budget survey has been found."""
    study = plan.study_file.study
    if "taylor" in study.systems:
        _plan_taylor(plan)
    if study.followed or set(study.systems) - set(SERIES_SYSTEMS):
        planned = {stage.id for stage in plan.checks}
        stages = (_estimation(study, country) for country in study.surveyed)
        plan.checks.extend(
            own for own in stages if planned >= {need.stage for need in own.needs.values()}
        )


def _estimation(study: StudySettings, country: str) -> Stage:
    arguments = {
        "settings": study.demand,
        "systems": study.systems,
        "followed": study.followed,
        "scale": study.equivalence_scale,
        "currency": study.countries[country].currency,
    }
    fitted = {
        f"fitted {name}": Need(
            f"taylor {country}" if name == "taylor" else f"fit {country} {name}",
            (model_name(name),),
        )
        for name in study.followed
        if name in ("taylor", *SERIES_SYSTEMS)
    }
    return Stage(
        "estimate", country, arguments, fitted | {"budget": survey_needs(study, country)["budget"]}
    )


def _plan_taylor(plan: Plan) -> None:
    study = plan.study_file.study
    arguments, needs = {"settings": study.demand, "scale": study.equivalence_scale}, {}
    for country in study.surveyed:
        budget = {"budget": survey_needs(study, country)["budget"]}
        plan.checks.append(stage := Stage("moments", country, arguments, budget))
        needs[country] = stage.need("moments")
    currencies = {currency_code(own.currency) for own in study.surveyed.values() if own.currency}
    if not (study.demand.taylor and study.demand.taylor.pooled):
        plan.checks.extend(Stage("taylor", code, {}, {code: own}) for code, own in needs.items())
    elif len(currencies) > 1:
        message = (
            f"needs one currency, and the countries have {listed(sorted(currencies))}. Give their"
            " surveys an exchange_rate, and them that currency."
        )
        plan.problems.append(Problem(message, key=("demand", "taylor", "pooled")))
    else:
        plan.checks.extend(Stage("taylor", code, {}, needs) for code in (*needs, None))
