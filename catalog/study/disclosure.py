"""How few sample households may stand behind a figure that leaves the database."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import SMALL_SAMPLE


class Disclosure(Section):
    """The defaults are Eurostat's rules for publishing from EU-SILC."""

    suppress_below: Annotated[int, Field(ge=0)] = SMALL_SAMPLE
    """A figure that rests on fewer sample households is hidden."""
    flag_below: Annotated[int, Field(ge=0)] = 50
    """A figure that rests on fewer is flagged."""

    @model_validator(mode="after")
    def _flags_reach_further(self) -> Self:
        if "flag_below" in self.model_fields_set and self.flag_below < self.suppress_below:
            raise ValueError(
                f"has flag_below under suppress_below, {self.suppress_below}, so that it would flag"
                " nothing. Raise it, or remove it."
            )
        return self
