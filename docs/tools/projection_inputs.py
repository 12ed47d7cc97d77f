"""The reference page on the projection's inputs, from the catalog."""

from whopays.catalog.study.projection import declared_inputs, items

HEAD = """# The projection's inputs

[The projection](../guide/projection.md#inputs) says how to give them. Tables are those of
Kratena et al. (2017).
"""
KINDS = {
    "parameter": "Parameters",
    "growth": "Paths of yearly growth",
    "level": "Paths of levels",
    "change": "Paths of changes from the base year",
}
DERIVED = {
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


def default(own):
    if own.name in DERIVED:
        return DERIVED[own.name]
    if own.nace:
        return ", ".join(f"{value:g} ({code})" for code, value in own.nace.items())
    if own.source != "assumed" and "sector" in own.axes:
        return own.source
    values = own.default if isinstance(own.default, list) else [own.default]
    return ", ".join(f"{value:g}" for value in values) + f" ({own.source})" * (
        own.source != "assumed"
    )


def page():
    lines = [HEAD]
    for kind, title in KINDS.items():
        lines += [f"## {title}\n", "| Name | Meaning | By | Default |", "|---|---|---|---|"]
        lines += [
            f"| `{own.name}` | {own.about} | {', '.join(own.axes)} | {default(own)} |"
            for own in declared_inputs().values()
            if own.kind == kind
        ]
        lines.append("")
    lines += ["## Items\n", "A pair is two items, as in `capital-labour`. An origin is a region.\n"]
    lines += ["| Set | Items |", "|---|---|"]
    lines += [
        f"| {name} | {', '.join(own)} |" for name, own in items().items() if "pair" not in name
    ]
    return "\n".join(lines) + "\n"
