"""The reference pages on the study file, the tables, the commands and the Python API."""

import ast
import inspect
import json
import re
import textwrap
from pathlib import Path

import click

from whopays import flows
from whopays.catalog.study.sources import File, SavedFile
from whopays.catalog.tables.schemas import FORMAT_VERSION, declared_tables
from whopays.cli import main

from study_schema import keys_of, sections

# Each section's heading, and the page that explains it.
SECTIONS = {
    "Study": ("The study", "guide/study.md"),
    "Country": ("A country", None),
    "SurveySource": ("A survey", "guide/surveys.md"),
    "Periods": ("Periods", None),
    "ReplicateWeights": ("Replicate weights", "methods/uncertainty.md#the-surveys-design"),
    "Matching": ("Matching", "methods/imputation.md"),
    "Taxes": ("Taxes", "guide/taxes.md"),
    "Excise": ("An excise", "guide/taxes.md#excises"),
    "Uprating": ("Uprating", "guide/surveys.md#uprating"),
    "NationalAccounts": ("National accounts", "guide/study.md#national-accounts"),
    "Revenue": ("Revenue", None),
    "SeriesSource": ("A series", "methods/aids.md#the-series"),
    "FuelPrice": ("A fuel price", "methods/carbon.md#method"),
    "Scenario": ("A scenario", "guide/study.md#scenarios"),
    "CarbonPrice": ("A carbon price", "methods/carbon.md"),
    "BorderAdjustment": ("A border adjustment", "methods/carbon.md#method"),
    "CostPush": ("A cost push", "methods/carbon.md"),
    "Inflation": ("Inflation", "methods/inflation.md"),
    "IncomeSource": ("New incomes", "guide/study.md#joint-reforms"),
    "Recycling": ("Recycling", "guide/study.md#recycling"),
    "Target": ("Recipients", None),
    "Feedback": ("Feedback", "methods/twins.md"),
    "FinalDemand": ("Final demand", None),
    "Economy": ("The economy", "guide/economy.md"),
    "Accounts": ("Emission accounts", "guide/economy.md#emissions"),
    "BridgeFile": ("A bridge", "guide/economy.md#the-bridge"),
    "Margins": ("Margins", None),
    "Demand": ("Demand", "methods/demand.md"),
    "Les": ("The LES", "methods/les.md"),
    "Taylor": ("Taylor", "methods/taylor.md"),
    "Aids": ("The AIDS", "methods/aids.md"),
    "Allocation": ("CBS and Rotterdam", "methods/allocation.md"),
    "Elasticities": ("Elasticities", "methods/aids.md#your-own-elasticities"),
    "Projection": ("A projection", "guide/projection.md"),
    "Uncertainty": ("Uncertainty", "methods/uncertainty.md"),
    "Disclosure": ("Disclosure", "guide/exports.md#disclosure"),
    "Sweep": ("A sweep", "guide/search.md#sweep"),
    "Steps": ("Steps", None),
    "Solve": ("A solution", "guide/search.md#solve"),
    "Range": ("A range", None),
    "Goal": ("A goal", "guide/search.md#figures"),
    "Optimise": ("A frontier", "guide/search.md#optimise"),
    "Objective": ("An objective", "guide/search.md#figures"),
    "SavedFile": ("A file", "guide/surveys.md#files"),
    "File": ("A mapped file", "guide/surveys.md#mapping"),
}

STUDY = """\
# Study keys

Every key of a [study file](../guide/study.md). Your editor can show them as you type, from the
[JSON Schema](../guide/study.md#in-your-editor).

| Under "Takes" | Means |
|---|---|
| code → rate | A mapping from codes to rates, such as `{"01": 6%}` |
| its `path` | That key's value may stand for the whole mapping: `budget_survey: budget.csv` |
| one or more | A list, or a single item |
| rate, share, change, factor | A percentage or a fraction: `21%` or `0.21`. Write a change with its sign: `+10%` |
"""

TABLES = f"""\
# Tables

`whopays.duckdb` holds these tables, with the same words as comments. It opens in DuckDB 1.4 or
later, also when copied alone. Its format version, now {FORMAT_VERSION}, is in `runs`. It holds
microdata: keep it as you keep the surveys.

Money is per household and year, in the survey's currency. Rates and changes are fractions.
[The indicators](../methods/distribution.md#indicators) have their own page.
"""

COMMANDS = """\
# Commands

`whopays --version` prints the version, and `-h` after any command prints its help.

- `STUDY` is a [study file](../guide/study.md), or a folder that holds `study.yaml`.
- A run's `ID`, like `A` and `B`, is its id, its start or its end if no other has that, `latest` or `previous`.
- `--workers N` also keeps the whole run to N cores. `gc` always keeps the published run.
- `report --run ID` writes `report-ID.html`.
- `init`, `save` and `taxes --write` replace no file.
- The exit code is 0 on success, 2 for bad input and 1 for anything else. Progress, warnings and errors go to standard error.

The first run after installing compiles the kernels and bundles the chart library, which takes some
10 seconds more. Both are then cached: beside the install or in the user's cache folder.
"""

PYTHON = """\
# Python API

These names in `whopays.flows`, and the [Prefect flows](#prefect-flows), are the public API. All other
modules are internal. [Work in Python](../how-to/python.md) has examples.
"""


def _table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _title(page):
    text = (Path(__file__).parents[1] / page.partition("#")[0]).read_text(encoding="utf-8")
    return text.partition("\n")[0].removeprefix("# ")


def _link(name):
    title = SECTIONS[name][0]
    words = title if name in ("Allocation", "Taylor") else title[0].lower() + title[1:]
    return f"[{words}](#{title.lower().replace(' ', '-')})"


def _key_row(key):
    takes = "; or ".join(dict.fromkeys(own.words for own in key.forms))
    default = key.default if isinstance(key.default, str) else json.dumps(key.default)
    ending = " Required." * key.is_required + f" Default: `{default}`." * (key.default is not None)
    takes = re.sub(r"<(\w+)>", lambda name: _link(name[1]), takes)
    return f"`{key.name}`", takes, key.description + ending


def study():
    found = {own.__name__: own for own in sections()}
    if found.keys() != SECTIONS.keys():
        raise ValueError(f"SECTIONS and the models differ in {found.keys() ^ SECTIONS.keys()}.")
    parts = [STUDY]
    for name, (title, page) in SECTIONS.items():
        section = found[name]
        base = next((own for own in (File, SavedFile) if own in section.__mro__[1:]), None)
        shared = base.__mro__ if base else ()
        notes = (
            [f"It also has `path` and the other keys of {_link(base.__name__)}."] if base else []
        )
        notes += [f"See [{_title(page)}](../{page})."] if page else []
        rows = [_key_row(key) for key in keys_of(section) if key.owner not in shared]
        intro = " ".join(notes) + "\n\n" * bool(notes)
        parts.append(f"## {title}\n\n{intro}{_table(['Key', 'Takes', 'Meaning'], rows)}")
    return "\n".join(parts)


def tables():
    parts = [TABLES]
    for name, table in declared_tables().items():
        rows = [(f"`{key}`", own.type, own.comment) for key, own in table.columns.items()]
        each = f" A row for each `{', '.join(table.key)}`." if table.key else ""
        columns = _table(["Column", "Type", "Meaning"], rows)
        parts.append(f"## {name}\n\n{table.comment}.{each}\n\n{columns}")
    return "\n".join(parts)


def _commands(group, parent):
    for name, command in group.commands.items():
        context = click.Context(command, parent, name)
        options = [own for own in command.params if isinstance(own, click.Option)]
        rows = []
        for usage, meaning in (own.get_help_record(context) for own in options):
            meaning = re.sub(r" +\[(\d+<=)?x[<>]=\d+\]", "", meaning)
            meaning = re.sub(r" +\[default: (.*)\]$", r" Default: \1.", meaning)
            usage, _, choices = usage.partition(" [")
            if choices:
                usage += " FORMAT"
                meaning = f"One of {choices[:-1].replace('|', ', ')}. {meaning}"
            rows.append((f"`{usage}`", re.sub(r"\$(\w+)", r"`\1`", meaning)))
        usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
        yield (
            f"## {context.command_path}\n\n```text\n{usage}\n```\n\n"
            f"{inspect.cleandoc(command.help)}\n"
            + f"\n{_table(['Option', 'Meaning'], rows)}"
            * bool(rows)
        )
        if isinstance(command, click.Group):
            yield from _commands(command, context)


def commands():
    return "\n".join([COMMANDS, *_commands(main, click.Context(main, info_name="whopays"))])


def _signature(name, function):
    """As in the source, since the text of evaluated annotations differs between Pythons."""
    node = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    arguments = re.sub(r"^self(, )?", "", ast.unparse(node.args))
    arguments = re.sub(r"(?<=\S)=(?=\S)", " = ", arguments).replace("'", '"')
    returns = ast.unparse(node.returns).strip("'")
    if len(name + arguments + returns) > 70:
        each = re.split(r", (?![^\[]*\])", arguments)
        arguments = "".join(f"\n    {own}," for own in each) + "\n"
    ending = "" if node.name == "__init__" else f" -> {returns}"
    return f"```text\n{name}({arguments}){ending}\n```\n\n"


def _entry(name, value):
    if inspect.isfunction(value):
        return [f"## {name}\n\n{_signature(name, value)}{inspect.getdoc(value)}\n"]
    signature = _signature(name, value.__init__) if name == "Results" else ""
    return [f"## {name}\n\n{signature}{inspect.getdoc(value)}\n"] + [
        f"### {name}.{own}\n\n{_signature(own, method)}{inspect.getdoc(method)}\n"
        for own, method in vars(value).items()
        if inspect.isfunction(method) and own[0] != "_" and not issubclass(value, Exception)
    ]


def _prefect_flows():
    from whopays.flows.orchestration import deployments

    found = {
        name: own for name, own in vars(deployments).items() if re.match(r"[a-z]+_flow$", name)
    }
    arguments = re.findall(r"(\w+): (.+)", inspect.getdoc(deployments.study_flow.fn))
    return (
        f"## Prefect flows\n\nThey are in `{deployments.__name__}`. Each first runs or reuses the"
        " stages before its own. [Run on a schedule](../how-to/schedule.md) deploys them.\n\n"
        + _table(["Flow", "Does"], [(f"`{name}`", own.description) for name, own in found.items()])
        + "\n"
        + _table(["Parameter", "Meaning"], [(f"`{name}`", about) for name, about in arguments])
    )


def python():
    first = ["run_study", "check_study", "Results"]
    names = sorted(flows.__all__, key=lambda name: (name.endswith("Error"), name[0].isupper()))
    entries = [
        part for name in dict.fromkeys(first + names) for part in _entry(name, getattr(flows, name))
    ]
    return "\n".join([PYTHON, *entries, _prefect_flows()])
