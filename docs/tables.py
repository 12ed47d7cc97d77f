"""Write tables.md from the catalog's schemas."""

from pathlib import Path

from whopays.catalog.tables import FORMAT_VERSION, declared_tables

INTRODUCTION = f"""\
# Tables

`whopays.duckdb` holds these tables, with the same words as comments. It opens in DuckDB 1.4 or
later, also when copied alone. Its format version, now {FORMAT_VERSION}, is in `runs`. It holds
microdata: keep it as you keep the surveys.

Money is per household and year, in the survey's currency. Rates and changes are fractions.
[Method](method.md#indicators) defines the indicators.
"""


def page():
    parts = [INTRODUCTION]
    for name, table in declared_tables().items():
        rows = (f"| `{key}` | {c.type} | {c.comment} |\n" for key, c in table.columns.items())
        each = f" A row for each `{', '.join(table.key)}`." if table.key else ""
        head = (
            f"## {name}\n\n{table.comment}.{each}\n\n| Column | Type | Meaning |\n|---|---|---|\n"
        )
        parts.append(head + "".join(rows))
    return "\n".join(parts)


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(), encoding="utf-8")
