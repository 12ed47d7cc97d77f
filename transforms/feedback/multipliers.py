"""The multiplier matrices at the baseline (Temursho and Weitzel 2025, eq. 25.a to 25.i)."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy.linalg import block_diag

from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.feedback.coupling import Coupling, StudyTwins


def multiplier_matrices(coupling: Coupling) -> dict[tuple[str, str], Floats]:
    """Return the multipliers as elasticities, by their cause and their effect.

    A matrix has the effect's changes on its rows, and the cause's on its columns. Only `M_yy` takes
    an inverse, of the order of the countries, and the others follow from it:

        M_yy = (I - V_c D_y)⁻¹      M_cy = D_y M_yy           M_xx = I + L H M_cy k_y W_c
        M_yc = M_yy V_c             M_cc = I + M_cy V_c       M_xp = L H M_cp
        M_yp = V_c M_cp             M_cp = M_cc D_p
        M_yf = M_yy V_f             M_cf = M_cy V_f

    A change in final demand is a share of the selling sector's output. Output is a cause only in
    the countries whose households respond: elsewhere the columns are the identity's.
    """
    twins = coupling.twins
    macro = coupling.macro
    country_count, good_count = twins.generated_income.shape
    slopes = twins.slopes(np.zeros(good_count), np.zeros(country_count))
    d_p = block_diag(*slopes.to_prices)
    d_y = twins.in_country_columns(slopes.to_income)
    v_c = twins.generated_income
    v_f = macro.income_per_demand * macro.solver.output
    h_by_country = [
        coupling.final_demand(country, np.eye(len(block)))
        for country, block in enumerate(slopes.to_prices)
    ]
    l_h = macro.output_changes(np.vstack(h_by_country)).T

    m_yy = twins.all_rounds(slopes.to_income, np.eye(country_count))
    m_cy = d_y @ m_yy
    m_cc = np.eye(good_count) + m_cy @ v_c
    m_cp = m_cc @ d_p
    # By country and sector: the sector's position in the table, and its share in that income.
    sectors = np.arange(len(l_h)).reshape(macro.value_added.shape)[list(macro.regions)]
    income_shares = np.take_along_axis(macro.income_shares, sectors, axis=1)
    m_xx = ((l_h @ m_cy)[:, :, None] * income_shares).reshape(len(l_h), -1)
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


def multipliers_table(study: StudyTwins, scenario: str) -> pl.DataFrame:
    """Return the table `multipliers`, with a row for each entry of each matrix."""

    def sectors_in(regions: Sequence[str]) -> pl.DataFrame:
        items = study.sectors.rename("item").to_frame()
        countries = pl.DataFrame({"country": regions})
        return countries.join(items, how="cross", maintain_order="left_right")

    codes = list(study.micro)
    goods = study.goods.rename({"good": "item"})
    incomes = pl.DataFrame({"country": codes}).with_columns(item=pl.lit(None, pl.String))
    all_sectors = sectors_in(study.regions)
    row_labels = {"income": incomes, "consumption": goods, "output": all_sectors}
    column_labels = {
        "income": incomes,
        "consumption": goods,
        "price": goods,
        "final_demand": all_sectors,
        "output": sectors_in(codes),
    }
    tables = []
    for (cause, effect), matrix in multiplier_matrices(study.coupling).items():
        origins = column_labels[cause].rename({"country": "origin", "item": "origin_item"})
        cells = row_labels[effect].join(origins, how="cross", maintain_order="left_right")
        tables.append(
            cells.with_columns(value=matrix.ravel(), cause=pl.lit(cause), effect=pl.lit(effect))
        )
    invented = study.macro.cube.attrs.get("mirrored", "")  # a national table's rest of the world
    kept = pl.concat(tables).filter(pl.col("country") != invented, pl.col("origin") != invented)
    return conform("multipliers", kept, scenario=scenario)
