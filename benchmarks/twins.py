"""This times the twins at the size of Temursho and Weitzel (2025).

The peer is the paper's formulas in NumPy, with explicit inverses.
"""

from typing import NamedTuple

import numpy as np
from input_output import TableShape, cube_of_world, invent_world
from scipy.linalg import block_diag
from timing import Comparison, best_of

from whopays.kernels import serial_blas
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.intra_budget import IntraBudget
from whopays.transforms.feedback.coupling import Coupling
from whopays.transforms.feedback.macro_twin import MacroTwin
from whopays.transforms.feedback.model import TwinsShock
from whopays.transforms.feedback.multipliers import multiplier_matrices

REGIONS = 28
SECTORS = 63
COUNTRIES = 26
GOODS = 11
PRICE_CHANGES = np.array([0.12, 0.12, 0.07, 4.43, 0.09, 0.06, 1.26, 0.02, 0.20, 0.20, 0.03]) / 100
HOUSEHOLDS_SHARE = 0.55  # of final demand


class InventedDemand(NamedTuple):
    """These are the countries' intra-budget systems, and the sectors that their goods come from."""

    exogenous: np.ndarray  # countries by goods by goods
    induced: np.ndarray  # countries by goods
    sector_mixes: np.ndarray  # countries by goods by sectors


def compare():
    """Time one exact solution with all ten multiplier matrices, and check that both sides agree."""
    world = invent_world(TableShape(REGIONS, SECTORS))
    world = world._replace(household_demand=HOUSEHOLDS_SHARE * world.household_demand)
    cube = cube_of_world(world)
    rng = np.random.default_rng(0)
    demand = InventedDemand(
        exogenous=rng.uniform(0, 1, (COUNTRIES, GOODS, GOODS)) + 6 * np.eye(GOODS),
        induced=rng.uniform(5, 15, (COUNTRIES, GOODS)),
        sector_mixes=rng.dirichlet(np.full(GOODS, 0.2), (COUNTRIES, SECTORS)).transpose(0, 2, 1),
    )

    ours, theirs = best_of(
        5, lambda: _solve_with_whopays(cube, demand), lambda: _solve_with_numpy(world, demand)
    )
    for found, expected in zip(ours.result, theirs.result, strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())
    work = f"The twins, {REGIONS} x {SECTORS}, with all multipliers"
    yield Comparison(work, "NumPy, explicit inverses", ours.seconds, theirs.seconds, target=3)


def _solve_with_whopays(cube, demand):
    """Return the changes in consumption and in income, and then the multipliers."""
    with serial_blas():
        macro = MacroTwin.of(cube, range(COUNTRIES))
        systems = map(IntraBudget, demand.exogenous, demand.induced)
        consumers = [Consumers(system, system.baseline[None]) for system in systems]
        coupling = Coupling(macro, consumers, demand.sector_mixes)
        prices = np.tile(PRICE_CHANGES, COUNTRIES)
        shock = TwinsShock(prices, np.zeros(COUNTRIES), np.zeros(COUNTRIES))
        return [*coupling.twins.solve_exactly(shock), *multiplier_matrices(coupling).values()]


def _solve_with_numpy(world, demand):
    """Return the same, with the multipliers from equations 25 in the paper's symbols."""
    output = world.output
    leontief_inverse = np.linalg.inv(np.eye(len(output)) - world.flows / output)
    value_added = (output - world.flows.sum(axis=0)).reshape(REGIONS, SECTORS)
    income_shares = block_diag(*value_added / value_added.sum(axis=1, keepdims=True))[:COUNTRIES]
    h_by_country = [
        world.household_demand[:, [country]] * np.tile(mix.T, (REGIONS, 1))
        for country, mix in enumerate(demand.sector_mixes)
    ]
    h = np.hstack(h_by_country)
    v_f = income_shares / output @ leontief_inverse
    v_c = v_f @ h
    l_h = leontief_inverse @ h / output[:, None]

    spent = demand.exogenous.sum(axis=2) + demand.induced
    baseline_shares = spent / spent.sum(axis=1, keepdims=True)
    consumption, income = _iterate_to_solution(demand, baseline_shares, v_c)

    # These are the slopes of consumption in prices and in income.
    exogenous_totals = demand.exogenous.sum(axis=1, keepdims=True)
    net_exogenous = demand.exogenous - baseline_shares[:, :, None] * exogenous_totals
    net_induced = demand.induced - baseline_shares * demand.induced.sum(axis=1, keepdims=True)
    d_p = block_diag(*(net_exogenous / spent[:, :, None] - np.eye(GOODS)))
    d_y = block_diag(*(1 + net_induced / spent)).T

    m_yy = np.linalg.inv(np.eye(COUNTRIES) - v_c @ d_y)
    m_cc = np.linalg.inv(np.eye(len(d_p)) - d_y @ v_c)
    m_xx = np.linalg.inv(np.eye(len(output)) - l_h @ d_y @ income_shares)
    of_income = [m_yy, m_yy @ v_c, m_yy @ v_c @ d_p, m_yy @ v_f * output]
    of_consumption = [m_cc, m_cc @ d_p, m_cc @ d_y, m_cc @ d_y @ v_f * output]
    of_output = [m_xx[:, : COUNTRIES * SECTORS], m_xx @ (l_h @ d_p)]
    return [consumption, income, *of_income, *of_consumption, *of_output]


def _iterate_to_solution(demand, baseline_shares, v_c):
    """Return the changes in consumption and in income that solve equations 19 and 20."""
    income = np.zeros(COUNTRIES)
    gap = 1
    while gap > 1e-14:
        budget = 1 + income[:, None]
        spent = demand.exogenous @ (1 + PRICE_CHANGES) + demand.induced * budget
        quantities = spent / spent.sum(axis=1, keepdims=True) * budget / (1 + PRICE_CHANGES)
        consumption = (quantities / baseline_shares - 1).ravel()
        generated_income = v_c @ consumption
        gap = np.abs(generated_income - income).max()
        income = generated_income
    return consumption, income
