"""Demand systems. Each is one module that fills the interface in `system`, and one entry here."""

from collections.abc import Mapping

from whopays.catalog.demand import SystemName
from whopays.transforms.demand.les import LinearExpenditure
from whopays.transforms.demand.system import Choices, DemandSystem, Sample

SYSTEMS: Mapping[SystemName, type[DemandSystem]] = {"les": LinearExpenditure}

__all__ = ["SYSTEMS", "Choices", "DemandSystem", "Sample"]
