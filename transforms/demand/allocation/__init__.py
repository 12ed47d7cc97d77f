"""What the CBS and Rotterdam systems share (Bracke and Meyermans 1997).

`estimation` runs the steps, under the study's `settings`. `tree` arranges the series in groups, and
`correction` estimates each group's long run and short run, with `restrictions`, `negativity` and
`persistence`. `responses` joins the groups into elasticities, `diagnostics` judges them, and
`preferences` extends them to finite changes.
"""

from whopays.transforms.demand.allocation.correction import AllocationForm
from whopays.transforms.demand.allocation.estimation import estimate_allocation
from whopays.transforms.demand.allocation.preferences import LogLinear
from whopays.transforms.demand.allocation.settings import Allocation

__all__ = ["Allocation", "AllocationForm", "LogLinear", "estimate_allocation"]
