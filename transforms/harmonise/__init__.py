"""From a survey as read to yearly, consistent households and spending (Capéau et al. 2022, §2)."""

from whopays.transforms.harmonise.reforms import income_changes
from whopays.transforms.harmonise.survey import harmonise

__all__ = ["harmonise", "income_changes"]
