"""How a study says which figures rest on too few households to be published."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import SMALL_SAMPLE


class Disclosure(Section):
    """This section sets the limits below which a figure is suppressed or flagged.

    The defaults are Eurostat's rules for publishing from EU-SILC.
    """

    suppress_below: Annotated[int, Field(ge=0)] = SMALL_SAMPLE
    """A figure that rests on fewer households of the sample than this is hidden in the report, the
    terminal, the explorer and exports. Write 0 to hide nothing."""
    flag_below: Annotated[int, Field(ge=0)] = 50
    """A figure that rests on fewer households of the sample than this is shown, but flagged as
    unreliable. If you give it, it must be at least `suppress_below`."""

    @model_validator(mode="after")
    def _check_something_can_be_flagged(self) -> Self:
        if "flag_below" in self.model_fields_set and self.flag_below < self.suppress_below:
            raise ValueError(
                f"has flag_below under suppress_below, {self.suppress_below}, so that it would flag"
                " nothing. Raise it, or remove it."
            )
        return self
