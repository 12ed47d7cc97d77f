"""The Rotterdam system (Bracke and Meyermans 1997, eq. 4), whose marginal shares are constant.

    w_i Δln q_i = m_i Δln Q + Σ s_ij Δln p_j

A good's marginal share is `m`. The package `allocation` estimates it.
"""

from functools import partial

from whopays.transforms.demand.allocation import (
    Allocation,
    AllocationForm,
    LogLinear,
    estimate_allocation,
)
from whopays.transforms.demand.entries import SeriesDemandSystem

FORM = AllocationForm(name="rotterdam", label="Rotterdam", symbol="m", share_term=0.0)

ROTTERDAM = SeriesDemandSystem(
    title="the Rotterdam system",
    description=(
        "This estimates the Rotterdam system, with error correction, on the country's"
        " `consumption_series`."
    ),
    position=60,
    settings=Allocation,
    estimate=partial(estimate_allocation, FORM),
    preferences=LogLinear,
)
