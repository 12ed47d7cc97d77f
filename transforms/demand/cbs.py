"""The CBS system (Bracke and Meyermans 1997, eq. 6), whose marginal shares move with the shares.

    w_i (Δln q_i - Δln Q) = b_i Δln Q + Σ s_ij Δln p_j

A good's marginal share is `b + w` (eq. 27). The package `allocation` estimates it.
"""

from functools import partial

from whopays.transforms.demand.allocation import (
    Allocation,
    AllocationForm,
    LogLinear,
    estimate_allocation,
)
from whopays.transforms.demand.entries import SeriesDemandSystem

FORM = AllocationForm(name="cbs", label="CBS", symbol="b", share_term=1.0)

CBS = SeriesDemandSystem(
    title="the CBS system",
    description=(
        "This estimates the CBS system, with error correction, on the country's"
        " `consumption_series`."
    ),
    position=50,
    settings=Allocation,
    estimate=partial(estimate_allocation, FORM),
    preferences=LogLinear,
)
