"""The household pass, beside plain NumPy and beside one matrix product of the same spending.

Every scenario changes VAT on every good, so that the kernel can skip nothing there. A third of
the scenarios follow each behaviour, and every household gets a transfer.
"""

import numpy as np
from timing import Comparison, best_of

from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.kernels import BudgetBase, settle
from whopays.transforms.tax.population import Spending, baseline_households
from whopays.transforms.tax.shocks import Shocks

HOUSEHOLDS, GOODS, SCENARIOS = 270_000, 200, 100
EXCISE_GOODS = 13  # as in Appendix E


def compare():
    rng = np.random.default_rng(0)
    income = rng.lognormal(10.2, 0.6, HOUSEHOLDS)
    spending = rng.exponential(size=(HOUSEHOLDS, GOODS)) * (0.8 * income / GOODS)[:, None]
    transfers = rng.uniform(0, 300, (SCENARIOS, HOUSEHOLDS))
    matrix = rng.random((GOODS, 5 * SCENARIOS))
    shocks, every_good = _shocks(rng, EXCISE_GOODS), _shocks(rng, GOODS)

    def ours(shocks):
        own = Spending(spending, np.arange(HOUSEHOLDS), np.ones(HOUSEHOLDS))
        households = baseline_households(income, own, shocks)
        return settle(
            households, shocks.budgets, shocks.quantities, own.sums(shocks.changes), transfers
        )

    (seconds, product, worst), (outcomes, *_) = best_of(
        3, lambda: ours(shocks), lambda: spending @ matrix, lambda: ours(every_good)
    )
    (plain,), (expected,) = best_of(1, lambda: _plain_numpy(spending, income, transfers, shocks))
    found = (outcomes.expenditure, *outcomes.amounts, outcomes.welfare, outcomes.gain)
    for figure, reference in zip(found, expected, strict=True):
        np.testing.assert_allclose(figure, reference, rtol=1e-10, atol=1e-8)
    work = "Household pass, 270,000 x 200 x 100"
    yield Comparison(work, "NumPy, scenario by scenario", seconds, plain, target=30)
    yield Comparison(work, "one 200 x 500 product", seconds, product, target=1 / 1.5)
    yield Comparison(
        "The same, with both excises on every good",
        "one 200 x 500 product",
        worst,
        product,
        target=1 / 1.5,
    )


def _shocks(rng, excise_goods):
    shares = rng.uniform(0.02, 0.2, (3, SCENARIOS, GOODS))
    shares[1:, :, excise_goods:] = 0
    changes = rng.uniform(-0.05, 0.1, (SCENARIOS, GOODS))
    changes[0] = 0
    kind = np.arange(SCENARIOS) % 3
    budgets = np.where(kind == 0, BudgetBase.INCOME, BudgetBase.SPENDING)
    return Shocks(
        budgets=budgets,
        quantities=kind == 2,
        systems=[None] * SCENARIOS,
        kinds=list(TAX_KINDS),
        price_change=changes,
        shares=shares,
        baseline_shares=shares[:, 0],
        log_baseline_prices=-np.log1p(-shares[:, 0].sum(axis=0)),
    )


def _plain_numpy(spending, income, transfers, shocks):
    """The formulas of docs/methods/indirect-taxes.md, by scenario, on households by goods."""
    total = spending.sum(axis=1)
    figures = np.empty((6, SCENARIOS, HOUSEHOLDS))
    for s, transfer in enumerate(transfers):
        r = 1 + shocks.price_change[s]
        if shocks.quantities[s]:
            spent = spending * r
            gain = transfer - (spent - spending).sum(axis=1)
            welfare = (total + transfer) * total / spent.sum(axis=1)
        else:
            base = income if shocks.budgets[s] == BudgetBase.INCOME else total
            shares = spending / base[:, None]
            spent = shares * (base + transfer)[:, None]
            log_q = np.log(r) + shocks.log_baseline_prices
            gain = (base + transfer) / np.exp((shares * np.log(r)).sum(axis=1)) - base
            welfare = (base + transfer) / np.exp((shares * log_q).sum(axis=1))
        taxes = [(spent * share).sum(axis=1) for share in shocks.shares[:, s]]
        figures[:, s] = [spent.sum(axis=1), *taxes, welfare, gain]
    return figures
