"""The stages that run a country many times over: for standard errors, and for searches."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

import polars as pl

from whopays.catalog import BASELINE, InputError, Notes, Problem, Tables
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.searches import Bounded, Optimise, Search, Solve, anchors_of, points_of
from whopays.catalog.study.sources import Role
from whopays.catalog.study.uncertainty import SOURCES, ReplicateWeights, Source, Uncertainty
from whopays.catalog.tables.schemas import conform
from whopays.flows.answer_graph import Estimation
from whopays.flows.countries import Priced
from whopays.flows.graph import Setup
from whopays.transforms import tax
from whopays.transforms.impute.match import Rule
from whopays.transforms.search.anchors import Anchors
from whopays.transforms.search.solve import solve
from whopays.transforms.search.space import Space
from whopays.transforms.tax.reform import PriceShock
from whopays.transforms.tax.simulator import Simulator
from whopays.transforms.uncertainty.design import Design, replicate_columns
from whopays.transforms.uncertainty.intervals import Replicates, intervals
from whopays.transforms.uncertainty.parameters import drawing
from whopays.transforms.uncertainty.replicates import Redraw, Replication, rematching, resampling


def design(
    notes: Notes,
    country: str,
    survey: Tables,
    role: Role,
    given: ReplicateWeights | None,
    source: Source,
) -> Tables:
    """Its table has a row for each of any replicate weights."""
    notes, households = replace(notes, survey=role), survey["households"]
    if given and source == "imputation":
        message = (
            "The donors' replicate weights are not used, since the matching's regressions have no"
            " weights."
        )
        notes.warn("replicate_weights_unused", 1, f"{message} Give their stratum and psu.")
        given = None
    columns = replicate_columns(households, given, notes) if given else []
    freedom = len(columns) - 1 if given else Design.of(households, notes).freedom
    return {
        "factors": pl.DataFrame({"factor": given.factors(len(columns)) if given else []}),
        "freedom": pl.DataFrame({"freedom": [freedom]}),
    }


def replicate(
    notes: Notes,
    country: str,
    setup: Setup,
    scenarios: Mapping[str, Scenario],
    estimation: Estimation,
    source: Source,
    numbers: tuple[int, int],
    priced: Tables,
    **sources: Tables,
) -> Tables:
    own = Priced.of(country, setup, scenarios, sources)
    redraw = _redraw(own.country, source, estimation, setup, sources)
    seed = [estimation.seed, *country.encode(), SOURCES.index(source)]
    figures = Replication(own.price, scenarios, priced["prices"]).replicates(
        redraw, range(*numbers), seed
    )
    return {source: pl.DataFrame({"figures": figures})}


def _redraw(
    country: tax.Country,
    source: Source,
    estimation: Estimation,
    setup: Setup,
    sources: Mapping[str, Tables],
) -> Redraw:
    if source == "sampling":
        return resampling(country, estimation.given)
    if source == "imputation":
        rule = Rule(*sources["chosen"]["rule"].row(0)) if "chosen" in sources else None
        return rematching(country, rule, estimation.matching)
    assert country.systems
    scale = setup.ranking[0]
    draw = drawing(
        country.systems, sources, estimation.demand, scale, estimation.currency, country.code
    )
    return lambda number, rng: replace(country, systems=draw(rng))


def errors(
    notes: Notes,
    country: str,
    setup: Setup,
    scenarios: Mapping[str, Scenario],
    settings: Uncertainty,
    priced: Tables,
    **sources: Tables,
) -> Tables:
    """`intervals`, and the `indicators` that the summaries held back, with their errors."""
    own = Priced.of(country, setup, scenarios, sources)
    estimates = Replication(own.price, scenarios, priced["prices"]).figures(own.country)

    def stacked(table: str) -> pl.DataFrame:
        return pl.concat([tables[table] for tables in sources.values() if table in tables])

    replicates: dict[str, Replicates] = {}
    for source in (name for name in SOURCES if any(name in own for own in sources.values())):
        figures = stacked(source)["figures"].to_numpy().reshape(-1, *estimates.shape)
        freedom, factors = len(figures) - 1, None
        if survey := sources.get(f"design {source}"):
            freedom = min(freedom, survey["freedom"].item())
            factors = survey["factors"]["factor"].to_numpy() if len(survey["factors"]) else None
        replicates[source] = Replicates(figures, freedom, factors)
    table = intervals(estimates, replicates, list(scenarios), settings.confidence, notes)
    _note_what_is_fixed(setup, scenarios, notes)
    of_indicators = table.filter(source="indicators", measure="level").select(
        "scenario", "standard_error", "lower", "upper", indicator="variable"
    )
    indicators = stacked("bare_indicators").drop("standard_error")
    indicators = indicators.join(
        of_indicators, ["scenario", "indicator"], "left", maintain_order="left"
    )
    return {"intervals": table, "indicators": conform("indicators", indicators)}


def _note_what_is_fixed(setup: Setup, scenarios: Mapping[str, Scenario], notes: Notes) -> None:
    fixed = {
        "the pass-through of taxes": True,
        "the input-output table": setup.links,
        "the national accounts": setup.accounts and setup.accounts.scale,
        "the study's own elasticities": any(
            s.behaviour == "elasticities" for s in scenarios.values()
        ),
        "the effect of feedback or a projection on incomes": any(
            own.feedback or own.projected for own in scenarios.values()
        ),
    }
    names = "; ".join(name for name, is_used in fixed.items() if is_used)
    notes.info(
        "assumption", 1, f"The intervals take the model as right, and these as exact: {names}."
    )


def space_of(
    country: str,
    setup: Setup,
    name: str,
    settings: Search,
    scenarios: Mapping[str, Scenario],
    sources: Mapping[str, Tables],
) -> Space:
    """`scenarios` has the baseline, and the one that the search starts from."""
    start, plain = scenarios[settings.scenario], {BASELINE: scenarios[BASELINE]}
    anchored = anchors_of(name, settings, start)
    sources = dict(sources)
    if solved := sources.get("anchored"):
        sources["solved"] = {table.removeprefix("anchored "): own for table, own in solved.items()}
    if index := sources.get(f"index {settings.scenario}"):
        sources |= {f"index {own}": index for own in anchored}
    own = Priced.of(country, setup, plain | anchored, sources)
    pressures = [own.pressures.get(anchor, PriceShock()) for anchor in anchored]
    anchors = Anchors.of(settings, pressures, [own.country.collected.get(a, 0.0) for a in anchored])
    if isinstance(settings, Bounded) and (bent := anchors.bent()):
        message = "does not move prices in proportion, so it cannot be searched. Sweep it."
        raise InputError(Problem(message, key=(settings.kind, name, "vary", bent[0])))
    simulator = Simulator.of(own.country, own.price, plain | anchored, own.price(plain, {}))
    unmoved = own.pressures.get(BASELINE, PriceShock())
    return Space(name, settings, start, simulator, own.law, unmoved, anchors)


def search(
    notes: Notes,
    country: str,
    setup: Setup,
    name: str,
    settings: Search,
    scenarios: Mapping[str, Scenario],
    points: tuple[int, int],
    seed: int,
    **sources: Tables,
) -> Tables:
    """A sweep's stage takes only some of its `points`."""
    space = space_of(country, setup, name, settings, scenarios, sources)
    if not points[0]:
        space.warn_of_idle_keys(notes)
    if isinstance(settings, Solve):
        return solve(space, settings, notes)
    if isinstance(settings, Optimise):
        from whopays.transforms.search.frontier import frontier  # scipy.stats is slow to import

        return frontier(space, settings, seed, notes)
    return space.tables(list(islice(points_of(settings.axes), *points)), (), notes, points[0] + 1)
