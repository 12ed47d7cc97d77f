"""The imputation again, from donors that were drawn again."""

from dataclasses import replace

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.study.schema import Matching
from whopays.kernels import Floats, Ints, multiply_rows
from whopays.transforms.households.baskets import Spending
from whopays.transforms.impute.covariates import independent_columns
from whopays.transforms.impute.engel import composition, engel_categories, engel_spending
from whopays.transforms.impute.match import Rule, find_donors
from whopays.transforms.impute.samples import Samples
from whopays.transforms.impute.two_part import fit_two_part_model


def rematched(
    samples: Samples, draws: tuple[Ints, Floats], rule: Rule | None, settings: Matching, seed: int
) -> Spending:
    """`draws` are those of the whole budget survey. The method engel has no `rule`."""
    counts, factors = draws[0][samples.eligible], draws[1][samples.eligible]
    rows, said = np.repeat(np.arange(len(counts)), counts), Notes("unrecorded")
    columns, count = independent_columns(samples.donors.regressors[rows]), len(samples.recipients)
    donors = samples.donors.of(rows, columns)
    recipients = samples.recipients.of(np.arange(count), columns)
    if rule is None:
        donors = replace(donors, weights=donors.weights * factors[rows])
        (names, membership), baskets = engel_categories(samples), samples.baskets[rows]
        spent, _ = engel_spending(
            donors, baskets @ membership, recipients, names, settings, seed, said
        )
        baskets = multiply_rows(spent, composition(baskets, donors.weights, membership))
        return Spending(baskets, np.arange(count), np.ones(count))
    model = fit_two_part_model(donors.regressors, samples.shares[rows])
    chosen, _ = find_donors(model, donors, recipients, rule, settings, seed, said)
    return Spending(samples.baskets, rows[chosen], recipients.income / donors.income[chosen])
