"""An industry-by-industry table from supply and use, under a fixed product sales structure."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.kernels import Flags, Floats
from whopays.transforms.mrio.national import NationalFlows, national_cube, ratio

BALANCE = 0.005  # the share of all supply by which use may differ from it


def cube_of_supply_use(tables: xr.Dataset, country: str, notes: Notes) -> xr.Dataset:
    """Turn a country's supply and use tables into a cube of it and a rest of the world.

    Each product's users buy it from the industries, and from abroad, as all users do. With `U` the
    use table at basic prices, `D` each industry's share in the making of each product, and `m` each
    product's imported share, the flows are

        from home:     D diag(1 - m) U
        from abroad:   D diag(m) U

    The rest of the world makes the imports with the country's own technology, and buys the exports.
    """
    sectors, to_sectors = _distinct(tables["industry"].values)
    final_uses, to_final_uses = _distinct(tables["final_use"].values)
    inputs, to_inputs = _distinct(["product_taxes", *tables["primary_input"].values])
    industries = slice(len(sectors))  # the columns of `use`

    make = tables["make"].values @ to_sectors
    intermediate_use = tables["intermediate"].values @ to_sectors
    use = np.hstack([intermediate_use, tables["final"].values @ to_final_uses])
    is_taxed = np.array([user not in ("exports", "inventories") for user in sectors + final_uses])
    use, taxes = _at_basic_prices(tables, use, is_taxed, notes)
    from_home, from_abroad = _by_origin(tables, make, use, notes)

    primary = np.zeros((len(inputs), use.shape[1]))
    primary[:, industries] = to_inputs[1:].T @ tables["primary"].values @ to_sectors
    primary[0] += taxes
    notes.info(
        "assumption",
        1,
        "The table is national. Every user imports the same share of a product, and imports are"
        " made with the country's own technology and emissions.",
    )
    flows = NationalFlows(
        country, sectors, final_uses, inputs, from_home, from_abroad, primary, make.sum(axis=0)
    )
    return national_cube(flows, notes).assign_attrs(tables.attrs)


def _distinct(labels: Sequence[str] | np.ndarray) -> tuple[list[str], Floats]:
    """Return the distinct labels, and the matrix that adds up the columns that share one."""
    distinct = list(dict.fromkeys(labels))
    is_same = [[label == other for other in distinct] for label in labels]
    return distinct, np.array(is_same, np.float64)


def _by_origin(
    tables: xr.Dataset, make: Floats, use: Floats, notes: Notes
) -> tuple[Floats, Floats]:
    """Return what each user buys of each industry: from home, and from abroad."""
    imports = tables["imports"].values
    made = make.sum(axis=1)
    unmade = tables["product"].values[(made <= 0) & (imports > 0)]
    message = (
        "Imported products that no industry makes, so that no shock reaches them:"
        f" {listed(unmade)}."
    )
    notes.warn("no_maker", len(unmade), message)
    market_shares = ratio(make, made[:, None]).T
    imported = np.clip(ratio(imports, made + imports), 0, 1)[:, None]
    return market_shares @ (use * (1 - imported)), market_shares @ (use * imported)


def _at_basic_prices(
    tables: xr.Dataset, use: Floats, is_taxed: Flags, notes: Notes
) -> tuple[Floats, Floats]:
    """Return use without taxes and with its margins given to who earns them, and each user's taxes.

    In the supply table a margin is positive for a product that bears it, and negative for one that
    earns it.
    """
    if _is_at_basic_prices(tables, use):
        return use, np.zeros(use.shape[1])

    def spread(totals: Floats, base: Floats) -> Floats:
        """Divide each product's total among its users by `base`, or else by their use."""
        base = np.maximum(base, 0)
        base = np.where(base.sum(axis=1, keepdims=True) > 0, base, np.abs(use))
        return ratio(base, base.sum(axis=1, keepdims=True)) * totals[:, None]

    taxes = spread(tables["taxes"].values, use * is_taxed)
    basic_use = use - taxes
    for margin in (tables["trade"].values, tables["transport"].values):
        paid = spread(np.maximum(margin, 0), use)
        earned = np.maximum(-margin, 0)
        basic_use += np.outer(ratio(earned, earned.sum()), paid.sum(axis=0)) - paid
    notes.info(
        "assumption",
        1,
        "Use was brought to basic prices with one rate of margin and of tax for all users of a"
        " product, and no tax on exports and inventories.",
    )
    return basic_use, taxes.sum(axis=0)


def _is_at_basic_prices(tables: xr.Dataset, use: Floats) -> bool:
    """Return whether use matches supply at basic prices rather than at purchasers' prices.

    Tables that match at neither are refused.
    """
    supply = tables["make"].values.sum(axis=1) + tables["imports"].values
    margins = tables["trade"].values + tables["transport"].values
    basic_gaps = np.abs(use.sum(axis=1) - supply)
    purchasers_gaps = np.abs(use.sum(axis=1) - (supply + margins + tables["taxes"].values))
    is_basic = bool(basic_gaps.sum() <= purchasers_gaps.sum())
    gaps = basic_gaps if is_basic else purchasers_gaps
    if gaps.sum() > BALANCE * supply.sum():
        worst = tables["product"].values[np.argsort(-gaps)[:3]]
        message = (
            f"has a supply that differs from use by {gaps.sum() / supply.sum():.1%}, most of all"
            f" for {listed(worst)}. Check that products are the rows of both tables, and that the"
            " supply table has its imports, margins and taxes."
        )
        raise InputError(Problem(message, key=("economy", "path")))
    return is_basic
