"""A system of the catalog as a tax file to edit, with each figure's source beside it."""

import json

from whopays.catalog.reference.classifications import classification, ecoicop_label
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.tax_systems import Figure, TaxSystem
from whopays.catalog.study.taxes import VAT_CLASSES

_SHARES = ("ad_valorem", "strength")


def tax_file(system: TaxSystem) -> str:
    taxes = system.taxes
    lines = [
        (
            f"# {system.country}'s VAT and excises on 30 June {taxes.year}: {system.name} of"
            " whopays's catalog."
        ),
        (
            "# Name this file as a country's taxes. Remove a line of unverified once you have"
            " checked it."
        ),
        f"classification: {taxes.classification}",
        f"year: {taxes.year}",
        "",
        "vat:",
    ]
    sources = {figure.subject: figure.source for figure in system.figures}
    for key, value in taxes.vat.items():
        if key in VAT_CLASSES:
            lines.append(f"  {key}: {_percent(float(value))}  # {sources[key]}")
    if not system.has_goods:
        lines.append(
            '  # The catalog does not know the classes of goods. Add them, as in "01": reduced.'
        )
    for key in sorted(set(taxes.vat) - set(VAT_CLASSES), key=lambda key: (key != ALL, key)):
        lines.append(f"  {_text(key)}: {taxes.vat[key]}{goods_named(key, '  # ')}")
    lines += ["", "excises:"]
    for code, excise in taxes.excises.items():
        lines.append(f"  {_text(code)}:{goods_named(code, '  # ')}")
        lines += (
            f"    # {_origin(f)}" for f in system.figures if code in f.codes and "VAT" not in f.kind
        )
        for name, value in excise.model_dump(exclude_none=True).items():
            lines.append(f"    {name}: {_percent(value) if name in _SHARES else value}")
    lines += ["", "assumptions:", *(f"  - {_text(text)}" for text in taxes.assumptions)]
    lines += ["", "unverified:"]
    lines += (
        f"  {_text(figure)}: {json.dumps(codes)}" for figure, codes in taxes.unverified.items()
    )
    return "\n".join(lines) + "\n"


def goods_named(code: str, before: str = "") -> str:
    """An ECOICOP code's first subclass, and how many more it has."""
    if not (subclasses := classification("ecoicop").subclasses(code)):
        return ""
    more = f", and {len(subclasses) - 1} more" if len(subclasses) > 1 else ""
    return f"{before}{ecoicop_label(subclasses[0])}{more}"


def _origin(figure: Figure) -> str:
    return f"{figure.subject} {figure.kind}, {figure.value}: {figure.source}"


def _percent(share: float) -> str:
    return f"{share * 100:.12g}%"


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
