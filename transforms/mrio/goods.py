"""From the economy's sectors to one country's goods, and back to compare their totals."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.economy import EconomySettings, FuelPrice
from whopays.catalog.tables.schemas import CARBON_PARTS, EMISSION_PARTS, TAX_KINDS, conform
from whopays.kernels import Floats
from whopays.transforms.mrio.bridge import Market, bridge_of
from whopays.transforms.mrio.fuels import direct_emissions
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.concordance import CoicopConcordance
from whopays.transforms.tax.reform import PriceShock

FAR = 3  # times the table's household demand, or a third of it


def pressures_on_goods(
    baseline: BaselineTaxes,
    meanings: CoicopConcordance,
    economy: Tables,
    settings: tuple[EconomySettings, Mapping[str, FuelPrice]],
    scenarios: list[str],
    spent: Floats | None,
    notes: Notes,
) -> tuple[dict[str, PriceShock], pl.DataFrame]:
    """Each scenario's pressure, and the `bridge` by good. `spent` is by part, net of tax."""
    purchases, pushes, terms, home = (
        economy[name].filter(country=notes.country)
        for name in ("purchases", "pushes", "carbon_terms", "homes")
    )
    sectors = Sectors.of(*economy["labels"])
    market = Market(sectors, purchases["demand"].to_numpy(), settings[0].margins)
    bridge = bridge_of(
        meanings, market, economy if "entries" in economy else None, settings[0], spent, notes
    )
    nothing, footprints = np.zeros(len(bridge)), {}
    if EMISSION_PARTS[1] in purchases.columns:
        is_priced = bool((terms["direct_price"] != 0).any())
        burnt = direct_emissions(baseline, meanings, settings[1], home["euro"][0], is_priced, notes)
        footprints = {EMISSION_PARTS[0]: burnt} | {
            n: bridge @ purchases[n].to_numpy() for n in EMISSION_PARTS[1:]
        }
    pressures = dict.fromkeys(
        scenarios, PriceShock(contents=dict.fromkeys(CARBON_PARTS, nothing) | footprints)
    )
    for name, price in terms.select("scenario", "direct_price").iter_rows():
        own = pushes.filter(scenario=name)
        carbon = {CARBON_PARTS[0]: price * footprints.get(EMISSION_PARTS[0], nothing)}
        carbon |= {part: bridge @ own[part].to_numpy() for part in CARBON_PARTS[1:]}
        pressures[name] = PriceShock(
            bridge @ own["price_change"].to_numpy(), contents=carbon | footprints
        )
    return pressures, _bridge_table(baseline, bridge, sectors, notes)


def _bridge_table(
    baseline: BaselineTaxes, bridge: Floats, sectors: Sectors, notes: Notes
) -> pl.DataFrame:
    parts = baseline.parts
    weights = parts.shares * baseline.net_of_tax
    weights /= np.bincount(parts.owners, weights)[parts.owners]
    by_good = np.zeros((len(parts.goods), bridge.shape[1]))
    np.add.at(by_good, parts.owners, bridge * weights[:, None])
    goods, columns = np.nonzero(by_good)
    table = {
        "coicop": pl.Series(parts.goods).gather(goods),
        "sector": pl.Series(sectors.names).gather(columns),
        "share": by_good[goods, columns],
    }
    return conform("bridge", pl.DataFrame(table), country=notes.country or "")


def sector_coverage(
    good_totals: pl.DataFrame, priced: Tables, economy: Tables, country: str, notes: Notes
) -> pl.DataFrame:
    """Households' totals beside the table's, by sector, and last the fuel that they burn."""
    goods, prices = (own.filter(scenario=BASELINE) for own in (good_totals, priced["prices"]))
    net = goods.select("coicop", net=pl.col("expenditure") - pl.sum_horizontal(TAX_KINDS))
    surveyed = (
        priced["bridge"]
        .join(net, on="coicop", maintain_order="left")
        .group_by("sector")
        .agg(survey_spending=(pl.col("net") * pl.col("share")).cum_sum().last())
    )
    purchases, home = (economy[name].filter(country=country) for name in ("purchases", "homes"))
    has_emissions = EMISSION_PARTS[0] in prices.columns
    intensity = pl.sum_horizontal(EMISSION_PARTS[1:]) if has_emissions else pl.lit(None)
    in_table = pl.when(home["is_own"][0]).then("demand")
    table = purchases.join(surveyed, on="sector", how="left", maintain_order="left").select(
        "sector",
        pl.col("survey_spending").fill_null(0),
        table_spending=in_table,
        survey_emissions=pl.col("survey_spending").fill_null(0) * intensity,
        table_emissions=in_table * intensity,
    )
    if home["is_own"][0]:
        ratio = table["survey_spending"].to_numpy().sum() / table["table_spending"].to_numpy().sum()
        notes.warn(
            "far_from_table",
            not 1 / FAR < ratio < FAR,
            f"Households spend {ratio:.3g} times what they do in the table. Check the survey's"
            " weights, and the table's unit and exchange rate.",
        )
    if has_emissions:
        burnt = (
            (goods["expenditure"] / prices["consumer_price"] * prices[EMISSION_PARTS[0]])
            .to_numpy()
            .sum()
        )
        direct = {
            "survey_emissions": burnt,
            "table_emissions": home["burnt"][0] if home["is_own"][0] else None,
        }
        table = pl.concat([table, pl.DataFrame([direct])], how="diagonal_relaxed")
    return conform("sector_coverage", table, country=country)
