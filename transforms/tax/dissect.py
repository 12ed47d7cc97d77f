"""A country's `group_results`, `decile_spread` and `gain_parts`, in some scenarios."""

from collections.abc import Mapping, Sequence

import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.tables.schemas import conform, schema_of
from whopays.kernels import Floats
from whopays.transforms.distribution.details import decile_spread, group_results
from whopays.transforms.distribution.groups import as_levels
from whopays.transforms.distribution.summary import by_scenario
from whopays.transforms.tax.hardship import Hardships
from whopays.transforms.tax.instruments import gain_parts
from whopays.transforms.tax.population import groups_of
from whopays.transforms.tax.simulate import prepared_spending


def dissect(
    results: pl.DataFrame,
    deciles: pl.DataFrame,
    baskets: Floats,
    prepared: Tables,
    prices: pl.DataFrame,
    groupings: Sequence[str],
    notes: Notes,
) -> Tables:
    """`results` and `deciles` are those of the same scenarios."""
    people, spending = prepared["population"], prepared_spending(baskets, prepared, slice(None))
    names = deciles["scenario"].unique(maintain_order=True).to_list()
    goods = prices.filter(scenario=BASELINE)["coicop"].to_list()
    changes = prices.filter(pl.col("scenario").is_in(names))["price_change"].to_numpy()
    persons = (people["weight"] * people["persons"]).to_numpy()
    hardships = Hardships.of(
        goods,
        spending,
        changes.reshape(len(names), -1),
        people["income"].to_numpy(),
        persons,
        notes if BASELINE in names else Notes("unrecorded"),
    )
    groups = {name: as_levels(own) for name, own in groups_of(people, groupings).items()}
    means = prepared["decile_goods"].filter(scenario=BASELINE)["expenditure"].to_numpy()
    means = means.reshape(-1, len(goods))
    rows: Mapping[str, list[dict[str, object]]] = {"group_results": [], "decile_spread": []}
    parts = []
    for s, (name, distribution, columns) in enumerate(by_scenario(results)):
        own = {"scenario": name, "country": notes.country}
        by_group = group_results(distribution, columns, groups, hardships.under(s, columns))
        rows["group_results"].extend(own | row for row in by_group)
        if name != BASELINE:
            rows["decile_spread"].extend(own | row for row in decile_spread(distribution, columns))
            parts.append(gain_parts(deciles.filter(scenario=name), means, prices))
    tables = {name: pl.DataFrame(own, schema_of(name)) for name, own in rows.items()}
    split = pl.concat(parts) if parts else pl.DataFrame(schema=schema_of("gain_parts"))
    return tables | {"gain_parts": conform("gain_parts", split, country=notes.country or "")}
