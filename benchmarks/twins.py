"""The twins at the paper's size, beside the paper's formulas in NumPy with explicit inverses."""

import numpy as np
from input_output import cube_of_world, invent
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
PRICES = np.array([0.12, 0.12, 0.07, 4.43, 0.09, 0.06, 1.26, 0.02, 0.20, 0.20, 0.03]) / 100


def compare():
    """Time one exact solution with all ten multiplier matrices, and check that both sides agree."""
    rng = np.random.default_rng(0)
    flows, final, output, emitted = invent(REGIONS, SECTORS)
    bought = 0.55 * final  # by households
    cube = cube_of_world((REGIONS, SECTORS), flows, bought, output, emitted)
    exogenous = rng.uniform(0, 1, (COUNTRIES, GOODS, GOODS)) + 6 * np.eye(GOODS)
    induced = rng.uniform(5, 15, (COUNTRIES, GOODS))
    mixes = rng.dirichlet(np.full(GOODS, 0.2), (COUNTRIES, SECTORS)).transpose(0, 2, 1)

    def ours():
        with serial_blas():
            macro = MacroTwin.of(cube, range(COUNTRIES))
            systems = map(IntraBudget, exogenous, induced)
            consumers = [Consumers(system, system.baseline[None]) for system in systems]
            coupling = Coupling(macro, consumers, mixes)
            shock = TwinsShock(np.tile(PRICES, COUNTRIES), np.zeros(COUNTRIES), np.zeros(COUNTRIES))
            return [*coupling.twins.solve_exactly(shock), *multiplier_matrices(coupling).values()]

    def theirs():
        """Iterate on equations 19 and 20, and invert for equations 25, in the paper's symbols."""
        inverse = np.linalg.inv(np.eye(len(output)) - flows / output)
        added = (output - flows.sum(axis=0)).reshape(REGIONS, SECTORS)
        shares = block_diag(*added / added.sum(axis=1, keepdims=True))[:COUNTRIES]
        h = np.hstack(
            [bought[:, [r]] * np.tile(mixes[r].T, (REGIONS, 1)) for r in range(COUNTRIES)]
        )
        v_f = shares / output @ inverse
        v_c = v_f @ h
        l_h = inverse @ h / output[:, None]
        spent = exogenous.sum(axis=2) + induced
        baseline = spent / spent.sum(axis=1, keepdims=True)
        income = np.zeros(COUNTRIES)
        gap = 1
        while gap > 1e-14:
            e = exogenous @ (1 + PRICES) + induced * (1 + income[:, None])
            real = e / e.sum(axis=1, keepdims=True) * (1 + income[:, None]) / (1 + PRICES)
            consumption = (real / baseline - 1).ravel()
            gap = np.abs(v_c @ consumption - income).max()
            income = v_c @ consumption
        net = exogenous - baseline[:, :, None] * exogenous.sum(axis=1, keepdims=True)
        d_p = block_diag(*net / spent[:, :, None] - np.eye(GOODS))
        d_y = block_diag(*1 + (induced - baseline * induced.sum(axis=1, keepdims=True)) / spent).T
        m_yy = np.linalg.inv(np.eye(COUNTRIES) - v_c @ d_y)
        m_cc = np.linalg.inv(np.eye(len(d_p)) - d_y @ v_c)
        m_xx = np.linalg.inv(np.eye(len(output)) - l_h @ d_y @ shares)
        of_income = [m_yy, m_yy @ v_c, m_yy @ v_c @ d_p, m_yy @ v_f * output]
        of_consumption = [m_cc, m_cc @ d_p, m_cc @ d_y, m_cc @ d_y @ v_f * output]
        of_output = [m_xx[:, : COUNTRIES * SECTORS], m_xx @ (l_h @ d_p)]
        return [consumption, income, *of_income, *of_consumption, *of_output]

    seconds, (found, expected) = best_of(5, ours, theirs)
    for result, reference in zip(found, expected, strict=True):
        np.testing.assert_allclose(result, reference, rtol=0, atol=1e-9 * np.abs(reference).max())
    yield Comparison(
        "The twins, 28 x 63, with all multipliers", "NumPy, explicit inverses", *seconds, 3
    )
