"""What the CBS and Rotterdam systems share (Bracke and Meyermans 1997).

`tree` arranges the series in groups, and `correction` estimates each group's two steps, with
`restrictions`, `negativity` and `persistence`. `responses` joins the groups into elasticities,
`diagnostics` judges them, and `preferences` extends them to finite changes.
"""

from whopays.transforms.demand.allocation.correction import Form
from whopays.transforms.demand.allocation.estimation import estimate_system
from whopays.transforms.demand.allocation.preferences import LogLinear

__all__ = ["Form", "LogLinear", "estimate_system"]
