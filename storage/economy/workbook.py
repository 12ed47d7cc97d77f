"""The cells of a workbook that a provider publishes in a layout of its own."""

from typing import Any

from whopays.catalog import InputError, Problem
from whopays.storage.files import InputFile
from whopays.storage.tabular import workbooks
from whopays.storage.tabular.archives import unpacked


def workbook_content(file: InputFile, format_name: str) -> bytes:
    """Return the unpacked workbook that a format needs. Any other file, or a frame, is refused."""
    content = unpacked(file.read(), file.place)
    if not content.startswith(workbooks.SIGNATURES):
        message = (
            f"is no workbook, which the format {format_name} needs. Name the provider's file as it"
            " was published, or give plain rows and columns the format table."
        )
        raise InputError(Problem(message, file.place))
    return content


def rows_by_sheet(content: bytes, only: str | None, place: str) -> dict[str, list[list[Any]]]:
    """Return the rows of each of a workbook's sheets by title, or those of the `only` one named."""
    sheets = workbooks.open_workbook(content, only, place)
    return {title: workbooks.rows_of(sheet, content, title) for title, sheet in sheets.items()}
