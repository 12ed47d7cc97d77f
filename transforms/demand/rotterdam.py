"""The Rotterdam system (Bracke and Meyermans 1997, eq. 4): marginal shares are constant."""

from whopays.catalog import Notes
from whopays.catalog.study.allocation import Allocation
from whopays.transforms.demand.allocation import Form, estimate_system
from whopays.transforms.demand.system import Estimates, Series

ROTTERDAM = Form("rotterdam", symbol="m", tracking=0.0)


def estimate(series: Series, settings: Allocation, notes: Notes) -> Estimates:
    return estimate_system(ROTTERDAM, series, settings, notes)
