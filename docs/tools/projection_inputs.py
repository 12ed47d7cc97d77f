"""The reference page on the projection's inputs, from the catalog."""

from whopays.catalog.study.projection import declared_inputs, items

from markdown_blocks import joined, table

INTRODUCTION = """# The projection's inputs

[The projection](../guide/projection.md#inputs) says how to give them. Tables are those of
Kratena et al. (2017).
"""

HEADING_OF_KIND = {
    "parameter": "Parameters",
    "growth": "Paths of yearly growth",
    "level": "Paths of levels",
    "change": "Paths of changes from the base year",
}

# These inputs have a default that is worked out, so the catalog holds no number to show.
DERIVED_DEFAULTS = {
    "paper_sectors": "By NACE code",
    "budget_categories": "By NACE code",
    "fuels": "By NACE code",
    "inhabitants": "Those of 2011, model-recalled",
    "labour_share": "The table's, or else assumed",
    "product_tax_rate": "The table's, or else 0",
    "substitution": "Table 12, or else [assumed](../methods/estimation.md#the-production-defaults)",
    "tfp_growth": "[Estimated](../methods/estimation.md#the-production-defaults)",
    "factor_bias": "[Estimated](../methods/estimation.md#the-production-defaults)",
}


def page():
    """Return the page, with a table for each kind of input and one of the sets of items."""
    blocks = [INTRODUCTION]
    for kind, heading in HEADING_OF_KIND.items():
        rows = [
            (f"`{name}`", declared.about, ", ".join(declared.axes), _default_in_words(declared))
            for name, declared in declared_inputs().items()
            if declared.kind == kind
        ]
        blocks += [f"## {heading}", table(["Name", "Meaning", "By", "Default"], rows)]

    item_rows = [(name, ", ".join(names)) for name, names in items().items() if "pair" not in name]
    blocks += [
        "## Items",
        "A pair is two items, as in `capital-labour`. An origin is a region.",
        table(["Set", "Items"], item_rows),
    ]
    return joined(blocks)


def _default_in_words(declared):
    """Return an input's default with its source, or the source alone if it has many numbers."""
    if declared.name in DERIVED_DEFAULTS:
        return DERIVED_DEFAULTS[declared.name]
    if declared.nace:
        return ", ".join(f"{value:g} ({code})" for code, value in declared.nace.items())
    has_source = declared.source != "assumed"
    if has_source and "sector" in declared.axes:
        return declared.source
    values = declared.default if isinstance(declared.default, list) else [declared.default]
    numbers = ", ".join(f"{value:g}" for value in values)
    return f"{numbers} ({declared.source})" if has_source else numbers
