"""The record of how a survey's files were opened, which `read_survey` takes up after the reader."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from whopays.catalog import Notes
from whopays.storage.surveys.layout import UNKNOWN_LAYOUT, Layout, Links
from whopays.storage.surveys.leaving_out import LeftOut
from whopays.storage.surveys.mapped_sheet import MappedSheets
from whopays.storage.tabular.cells import ColumnFilter


@dataclass(frozen=True)
class OpenedFiles:
    """A survey's files under the study's mapping, with what the mapping took from them."""

    sheets: MappedSheets  # as the reader got them
    whole: MappedSheets  # with the rows that were left out
    left_out: Sequence[LeftOut]
    links: Links
    # These map the files again, in order to count money. One fills no blank, and in the other's
    # formulas every blank is zero.
    unfilled: Callable[[], MappedSheets]
    with_zeros: Callable[[], MappedSheets]
    is_read: ColumnFilter  # whether the format says that it reads a column itself


@dataclass(frozen=True)
class ReadingNotes(Notes):
    """The notes that a format's reader is given, in which `open_sheets` also records its work.

    Money can only be counted, and further columns joined, once the reader has made its households.
    The record travels with the notes so that no reader, ours or another package's, has to pass it.
    """

    layout: Layout = UNKNOWN_LAYOUT
    opened: list[OpenedFiles] = field(default_factory=list)
