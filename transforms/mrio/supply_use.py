"""An industry-by-industry table from supply and use, under a fixed product sales structure."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import REST, region_code
from whopays.catalog.tables.cubes import cube_of
from whopays.kernels import Floats

BALANCE = 0.005  # the share of all supply by which use may differ from it


def cube_of_supply_use(tables: xr.Dataset, country: str, notes: Notes) -> xr.Dataset:
    """Each product's users buy it from the industries, and from abroad, as all users do.

    The rest of the world makes the imports with the country's own technology.
    """
    sectors, makers = _merged(tables["industry"].values)
    uses, kinds = _merged(tables["final_use"].values)
    inputs, sources = _merged(["product_taxes", *tables["primary_input"].values])
    make, imports = tables["make"].values @ makers, tables["imports"].values
    use = np.hstack([tables["intermediate"].values @ makers, tables["final"].values @ kinds])
    is_taxed = np.array([own not in ("exports", "inventories") for own in (*sectors, *uses)])
    use, taxes = _at_basic_prices(tables, use, is_taxed, notes)
    made = make.sum(axis=1)
    unmade = tables["product"].values[(made <= 0) & (imports > 0)]
    message = (
        "Imported products that no industry makes, so that no shock reaches them:"
        f" {listed(unmade)}."
    )
    notes.warn("no_maker", len(unmade), message)
    market_shares = _ratio(make, made[:, None]).T
    imported = np.clip(_ratio(imports, made + imports), 0, 1)[:, None]
    at_home, abroad = market_shares @ (use * (1 - imported)), market_shares @ (use * imported)

    n, output = len(sectors), make.sum(axis=0)
    technology = _ratio((at_home + abroad)[:, :n], output)
    try:
        foreign = np.linalg.solve(np.eye(n) - technology, abroad.sum(axis=1))
    except np.linalg.LinAlgError:
        message = "is not productive: some industries use up all that they make."
        raise InputError(Problem(message, key=("economy", "path"))) from None
    sold, is_export = np.vstack([at_home, abroad]), np.array(uses) == "exports"
    primary = sources.T @ np.vstack([taxes[:n], tables["primary"].values @ makers])
    arrays = {
        "intermediate": np.hstack([sold[:, :n], np.vstack([0 * technology, technology * foreign])]),
        "final_demand": np.hstack([sold[:, n:] * ~is_export, sold[:, n:] * is_export]),
        "output": np.concatenate([output, foreign]),
        "primary_inputs": np.hstack([primary, _ratio(primary, output) * foreign]),
        "final_inputs": np.zeros((len(primary), 2 * len(uses))),
    }
    arrays["final_inputs"][0, : len(uses)] = taxes[n:]
    notes.info(
        "assumption",
        1,
        "The table is national. Every user imports the same share of a product, and imports are"
        " made with the country's own technology and emissions.",
    )
    cube = cube_of(arrays, [region_code(country), REST], sectors, uses, inputs)
    return cube.assign_attrs(mirrored=REST)


def _merged(labels: Sequence[str] | np.ndarray) -> tuple[list[str], Floats]:
    """The distinct labels, and the matrix that adds up those that are the same."""
    distinct = list(dict.fromkeys(labels))
    return distinct, np.array([[label == own for own in distinct] for label in labels], np.float64)


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    ratios: Floats = numerator / np.where(denominator > 0, denominator, np.inf)
    return ratios


def _at_basic_prices(
    tables: xr.Dataset, use: Floats, is_taxed: np.ndarray, notes: Notes
) -> tuple[Floats, Floats]:
    """Use without taxes, and with its margins given to who earns them; and users' taxes."""
    basic = tables["make"].values.sum(axis=1) + tables["imports"].values
    margins = [tables[kind].values for kind in ("trade", "transport")]
    taxes = tables["taxes"].values
    gaps = [np.abs(use.sum(axis=1) - supply) for supply in (basic, basic + sum(margins) + taxes)]
    gap = min(gaps, key=np.sum)
    if gap.sum() > BALANCE * basic.sum():
        worst = tables["product"].values[np.argsort(-gap)[:3]]
        message = (
            f"has a supply that differs from use by {gap.sum() / basic.sum():.1%}, most of all for"
            f" {listed(worst)}. Check that products are the rows of both tables, and that the"
            " supply table has its imports, margins and taxes."
        )
        raise InputError(Problem(message, key=("economy", "path")))
    if gap is gaps[0]:
        return use, np.zeros(use.shape[1])

    def spread(totals: Floats, over: Floats) -> Floats:
        over = np.maximum(over, 0)
        over = np.where(over.sum(axis=1, keepdims=True) > 0, over, np.abs(use))
        return _ratio(over, over.sum(axis=1, keepdims=True)) * totals[:, None]

    paid = spread(taxes, use * is_taxed)
    net = use - paid
    for margin in margins:
        taken, earned = spread(np.maximum(margin, 0), use), np.maximum(-margin, 0)
        net += np.outer(_ratio(earned, earned.sum()), taken.sum(axis=0)) - taken
    notes.info(
        "assumption",
        1,
        "Use was brought to basic prices with one rate of margin and of tax for all users of a"
        " product, and no tax on exports and inventories.",
    )
    return net, paid.sum(axis=0)
