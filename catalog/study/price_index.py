"""How a study names a file with a consumer price index, for inflation or for uprating."""

from typing import Any, TypeAlias

from pydantic import TypeAdapter, ValidatorFunctionWrapHandler

from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.sources import File
from whopays.catalog.study.values import ByCode, IndexLevel, Several, Year
from whopays.catalog.tables.surveys import column_name

Index: TypeAlias = dict[Year, IndexLevel]


class PriceIndexFile(File):
    """A file with a consumer price index by good."""

    geo: str | None = None
    """One area whose index serves all countries, such as `EA`, with a warning. By default each
    country takes its own index."""
    only: dict[str, Several[str]] = {}
    """Reads only the rows that have these values, as in `{dato: indice}`."""
    prefix: str = ""
    """Any text that stands before each code in the file, such as `G`."""
    classification: ClassificationName | None = None
    """The COICOP edition of the index's codes. The default is `ecoicop`, or `coicop2018` where the
    file has Eurostat's column `coicop18`."""
    trust_levels: bool = False
    """Write `true` if the index really jumps as few ever do, as in a hyperinflation. By default
    such levels are refused, since they are usually rates, slips or codes for a missing value."""


def file_or_indices(given: Any, _: ValidatorFunctionWrapHandler) -> Any:
    """Read `uprate.prices` as a file, as indices by code, or as one index for all goods.

    The kind is chosen first, so that an error speaks only of the kind that the user meant.
    """
    if isinstance(given, str):
        given = {"path": given}
    if isinstance(given, PriceIndexFile):
        return given
    if isinstance(given, dict):
        if any(column_name(str(key)) in PriceIndexFile.model_fields for key in given):
            return PriceIndexFile.model_validate(given)
        if not any(isinstance(value, dict) for value in given.values()):
            given = {ALL: given}
    indices = TypeAdapter(ByCode[Index]).validate_python(given)
    if ALL not in indices:
        raise ValueError("needs an index under all, for the goods that have none of their own.")
    return indices
