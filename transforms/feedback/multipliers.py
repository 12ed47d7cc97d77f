"""The multiplier matrices at the baseline (Temursho and Weitzel 2025, eq. 25.a to 25.i).

Only `M_yy` takes an inverse, of the order of the countries. The others follow from it.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy.linalg import block_diag

from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.feedback.linked import Linked
from whopays.transforms.feedback.links import Coupling


def multipliers_of(coupling: Coupling) -> dict[tuple[str, str], Floats]:
    """By cause, whose changes are the columns, and effect.

    A change in final demand is a share of the selling sector's output. Output is a cause only in
    the countries whose households respond: elsewhere the columns are the identity's.
    """
    twins, links = coupling.twins, coupling.links
    countries, goods = twins.generated.shape
    to_prices, to_income = twins.derivatives(np.zeros(goods), np.zeros(countries))
    d_p, d_y = block_diag(*to_prices), twins.by_owner(to_income)
    v_c, v_f = twins.generated, links.generated * links.model.output
    h = [coupling.demand(country, np.eye(len(own))) for country, own in enumerate(to_prices)]
    l_h = links.model.outputs(np.vstack(h)).T

    m_yy = twins.all_rounds(to_income, np.eye(countries))
    m_cy = d_y @ m_yy
    m_cc = np.eye(goods) + m_cy @ v_c
    m_cp = m_cc @ d_p
    sectors = np.arange(len(l_h)).reshape(links.value_added.shape)[list(links.regions)]
    shares = np.take_along_axis(links.income_shares, sectors, axis=1)
    m_xx = ((l_h @ m_cy)[:, :, None] * shares).reshape(len(l_h), -1)
    m_xx[sectors.ravel(), np.arange(sectors.size)] += 1
    return {
        ("income", "income"): m_yy,
        ("consumption", "income"): m_yy @ v_c,
        ("price", "income"): v_c @ m_cp,
        ("final_demand", "income"): m_yy @ v_f,
        ("consumption", "consumption"): m_cc,
        ("price", "consumption"): m_cp,
        ("income", "consumption"): m_cy,
        ("final_demand", "consumption"): m_cy @ v_f,
        ("output", "output"): m_xx,
        ("price", "output"): l_h @ m_cp,
    }


def multipliers_table(linked: Linked, scenario: str) -> pl.DataFrame:
    def with_sectors(regions: Sequence[str]) -> pl.DataFrame:
        items = linked.sectors.rename("item").to_frame()
        return pl.DataFrame({"country": regions}).join(
            items, how="cross", maintain_order="left_right"
        )

    goods, countries = linked.goods.rename({"good": "item"}), list(linked.spenders)
    wholes = pl.DataFrame({"country": countries}).with_columns(item=pl.lit(None, pl.String))
    effects = {"income": wholes, "consumption": goods, "output": with_sectors(linked.regions)}
    causes = effects | {
        "price": goods,
        "final_demand": effects["output"],
        "output": with_sectors(countries),
    }
    tables = (
        effects[effect]
        .join(
            causes[cause].rename({"country": "origin", "item": "origin_item"}),
            how="cross",
            maintain_order="left_right",
        )
        .with_columns(value=matrix.ravel(), cause=pl.lit(cause), effect=pl.lit(effect))
        for (cause, effect), matrix in multipliers_of(linked.coupling).items()
    )
    invented = linked.links.cube.attrs.get("mirrored", "")  # a national table's rest of the world
    kept = pl.concat(tables).filter(pl.col("country") != invented, pl.col("origin") != invented)
    return conform("multipliers", kept, scenario=scenario)
