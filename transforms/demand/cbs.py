"""The CBS system (Bracke and Meyermans 1997, eq. 6): marginal shares move with budget shares."""

from whopays.catalog import Notes
from whopays.catalog.study.allocation import Allocation
from whopays.transforms.demand.allocation import Form, estimate_system
from whopays.transforms.demand.system import Estimates, Series

CBS = Form("cbs", symbol="b", tracking=1.0)  # m = b + w (eq. 27)


def estimate(series: Series, settings: Allocation, notes: Notes) -> Estimates:
    return estimate_system(CBS, series, settings, notes)
