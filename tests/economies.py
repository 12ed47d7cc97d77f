"""An invented world, written in each provider's layout, and studies on it."""

from dataclasses import dataclass

import numpy as np
import polars as pl
import yaml

from whopays.flows import run_study
from whopays.transforms.demand.almost_ideal import AlmostIdeal

from saving import workbook, zipped
from studies import run_in_memory

REGIONS = ["ES", "GR", "RO", "ROW"]
ISO3 = ["ESP", "GRC", "ROM", "RoW"]
SECTORS = ["A01", "C10T12", "C19", "D35", "G47"]
FINAL = ["households", "government", "inventories"]
R = len(REGIONS)
S = len(SECTORS)
BRIDGE = """coicop,sector,share
01,A01,0.25
01,C10T12,0.75
045,D35,1
0722,C19,0.8
0722,G47,0.2
all,G47,1
"""
TAXES = {
    "vat": {"all": "20%", "01": "5%"},
    "excises": {"07221": {"price": 1.5, "specific": 0.5, "unit": "l"}},
}
GOODS = ["01111", "01121", "03121", "04510", "07221", "11111"]
SERIES_GOODS = ["other", "food", "energy"]
GAMMA = np.array([[0.09, -0.05, -0.04], [-0.05, 0.08, -0.03], [-0.04, -0.03, 0.07]])
TRUE = AlmostIdeal.around(np.array([0.5, 0.3, 0.2]), np.array([0.15, -0.1, -0.05]), GAMMA)


@dataclass(frozen=True)
class InventedWorld:
    """A small input-output table in millions, whose rows run by region and then by sector."""

    flows: np.ndarray
    final: np.ndarray  # its columns run by region and then by final use
    emissions: np.ndarray  # tonnes

    @classmethod
    def invent(cls, seed=0):
        rng = np.random.default_rng(seed)
        at_home = 1 + 4 * np.kron(np.eye(R), np.ones((S, S)))
        final = rng.integers(100, 900, (R * S, R * len(FINAL))).astype(float)
        final[::3, 2] = -25
        flows = np.round(rng.uniform(5, 90, (R * S, R * S)) * at_home, 2)
        return cls(flows, final, rng.integers(100, 9000, R * S) * 1000.0)

    @property
    def output(self):
        return self.flows.sum(axis=1) + self.final.sum(axis=1)

    @property
    def added(self):
        """Return each sector's value added."""
        return self.output - self.flows.sum(axis=0)

    @property
    def inverse(self):
        """Return the Leontief inverse."""
        return np.linalg.inv(np.eye(R * S) - self.flows / self.output)

    @property
    def intensity(self):
        """Return the tonnes that each sector emits for one unit of money."""
        return self.emissions / self.output / 1e6

    def as_bought(self, values, region=0):
        """Return each sector's mean over its origins, weighted as a region's households buy."""
        bought = self.final[:, region * len(FINAL)].reshape(R, S)
        return (values.reshape(R, S) * bought).sum(axis=0) / bought.sum(axis=0)

    def accounts(self):
        """Return the emission accounts as CSV."""
        rows = zip(labels(REGIONS, SECTORS, ","), self.emissions, strict=True)
        lines = "".join(f"{label},{tonnes}\n" for label, tonnes in rows)
        return "country,sector,emissions\n" + lines


def labels(regions, codes, mark="_"):
    return [f"{region}{mark}{code}" for region in regions for code in codes]


def text(rows, separator=","):
    """Return rows of labels and numbers as delimited text."""

    def cell(value):
        return value if isinstance(value, str) else f"{value:.10g}"

    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def _body(world, names, totals=False):
    """Return the industries' rows, each after its labels, and with its output if `totals`."""
    blocks = [world.flows, world.final]
    if totals:
        blocks.append(world.output)
    values = np.column_stack(blocks)
    return [[*name, *row] for name, row in zip(names, values.tolist(), strict=True)]


def figaro(world, regions=("ES", "GR", "RO", "FIGW1"), sectors=SECTORS):
    """Return FIGARO's matrix."""
    names = labels(regions, sectors)
    header = ["rowLabels", *names, *labels(regions, ["P3_S14", "P3_S13", "P5M"])]
    inputs = {"W2_D21X31": 0.1, "W2_OP_RES": 0, "W2_D1": 0.5, "W2_B2A3G": 0.4}
    below = [
        [name, *world.added * share, *[0] * world.final.shape[1]] for name, share in inputs.items()
    ]
    return text([header, *_body(world, zip(names)), *below])


def flat(world, header="icioiRow,icioiCol,refArea,rowIi,counterpartArea,colIi,obsValue"):
    """Return FIGARO's flat file, which has a line for each flow that is not zero."""
    top, *rows = (line.split(",") for line in figaro(world).splitlines())
    lines = [
        [row[0], column, *row[0].split("_", 1), *column.split("_", 1), value]
        for row in rows
        for column, value in zip(top[1:], row[1:], strict=True)
        if float(value)
    ]
    return text([[header], *lines])


def eurostat(world):
    """Return the flat file as Eurostat's database has it, for 2019 and 2020."""
    rows = flat(world, "a,b,c_orig,ind_ava,c_dest,ind_use,OBS_VALUE").splitlines()
    years = [f"{row},{year}" for year in (2019, 2020) for row in rows[1:]]
    joined = "\n".join([f"{rows[0]},TIME_PERIOD", *years])
    return joined.replace("GR,", "EL,").replace("FIGW1", "WRL_REST").replace("W2,", "DOM,")


def icio(world, final=lambda region, use: f"{region}_{use}"):
    """Return the OECD's matrix. `final` makes the label of a column of final demand."""
    regions = ["ESP", "GRC", "ROU", "ROW"]
    names = labels(regions, SECTORS)
    blank = [""] * (world.final.shape[1] + 1)
    uses = [final(region, use) for region in regions for use in ("HFCE", "GGFC", "INVNT")]
    below = [
        ["TLS", *world.added * 0.1, *blank],
        ["VA", *world.added * 0.9, *blank],
        ["OUT", *world.output, *blank],
    ]
    return text([["V1", *names, *uses, "OUT"], *_body(world, zip(names), totals=True), *below])


def wiod_workbook(world, release):
    """Return WIOD's workbook, in its release of 2013 or of 2016."""
    codes = ["AtB", "15t16", "23", "E", "52"] if release == 2013 else SECTORS
    uses = ["CONS_h", "CONS_g", "INVEN"]
    numbers = ["c37", "c39", "c42"] if release == 2013 else ["c57", "c59", "c61"]
    industries = [(code, "A name", r, f"c{n}") for r in ISO3 for n, code in enumerate(codes, 1)]
    final = [(use, "A use", r, n) for r in ISO3 for use, n in zip(uses, numbers, strict=True)]
    header = zip(*industries, *final, ("GO", "Total output", "TOT", "c62"), strict=True)
    corners = ["Industry-by-industry", "(millions of US$)", None, None]
    totals = {
        ("II_fob", "Total intermediate consumption", "TOT", "r60"): world.flows.sum(axis=0),
        ("VA", "Value added at basic prices", "TOT", "r64"): world.added,
        ("IntTTM", "International Transport Margins", "TOT", "Rex"): 0 * world.added,
        ("GO", "Output at basic prices", "TOT", "r69"): world.output,
    }
    return workbook(
        [["Notes"]],
        [
            ["World Input-Output Table for 2011"],
            ["41 countries, in current prices"],
            *(
                [corner, None, None, None, *row]
                for corner, row in zip(corners, header, strict=True)
            ),
            *_body(world, industries, totals=True),
            *([*name, *values.tolist()] for name, values in totals.items()),
        ],
    )


def wiod_export(world):
    """Return WIOD's table of 2016 as R writes it."""
    names = [(code, f'"Name, {n}"', r, n, 2014) for r in ISO3 for n, code in enumerate(SECTORS, 1)]
    header = ["IndustryCode", "IndustryDescription", "Country", "RNr", "Year"]
    header += [*labels(ISO3, range(1, S + 1), ""), *labels(ISO3, [57, 59, 61], ""), "TOT"]
    added = ["VA", "Value added", "TOT", 70, 2014, *world.added, *[0] * (R * len(FINAL) + 1)]
    return text([header, *_body(world, names, totals=True), added])


def exiobase(world, square="Z", has_output=True):
    """Return EXIOBASE's zip archive, with the flows `Z` or the coefficients `A`."""
    regions = ["ES", "GR", "RO", "WA"]
    names = [(region, sector) for region in regions for sector in SECTORS]
    uses = [
        "Final consumption expenditure by households",
        "Final consumption expenditure by government",
        "Changes in inventories",
    ]

    def frame(rows, values, columns=names, level="sector"):
        pad = [""] * (len(rows[0]) - 1)
        header = [
            [name, *pad, *cells]
            for name, cells in zip(("region", level), zip(*columns, strict=True), strict=True)
        ]
        naming = ["region", "sector"][: len(rows[0])] + [""] * len(columns)
        body = [[*row, *numbers] for row, numbers in zip(rows, values, strict=True)]
        return text([*header, naming, *body], "\t")

    satellite = {
        "Operating surplus: Rents on land": (world.added, "M.EUR"),
        "CO2 - combustion - air": (world.emissions * 720, "kg"),
        "CO2 - waste - biogenic - air": (world.emissions, "kg"),
        "CH4 - agriculture - air": (world.emissions * 10, "kg"),
        "NOx - combustion - air": (world.emissions, "kg"),
    }
    values = world.flows if square == "Z" else world.flows / world.output
    files = {
        f"{square}.txt": frame(names, values),
        "Y.txt": frame(names, world.final, [(r, use) for r in regions for use in uses], "category"),
        "satellite/F.txt": frame([*zip(satellite)], [row for row, _ in satellite.values()]),
        "satellite/unit.txt": text(
            [["", "unit"], *([name, unit] for name, (_, unit) in satellite.items())], "\t"
        ),
        "impacts/F.txt": frame([("CO2 again",)], [world.emissions]),
    }
    if has_output:
        rows = ([*name, output] for name, output in zip(names, world.output, strict=True))
        files["x.txt"] = text([["region", "sector", "indout"], *rows], "\t")
    return zipped(**{f"IOT_2019_ixi/{name}": content for name, content in files.items()})


def households(size=400, seed=0):
    """Return a budget survey of the `GOODS`."""
    rng = np.random.default_rng(seed)
    persons = rng.integers(1, 6, size)
    income = rng.lognormal(10.2, 0.5, size).round()
    curves = (income[:, None] / 27_000) ** np.array([0.4, 0.6, 1.2, 0.3, 0.9, 1.5])
    spent = (3000 * curves * rng.lognormal(0, 0.3, (size, len(GOODS)))).round(2)
    spent[rng.random(size) < 0.3, GOODS.index("07221")] = 0
    return pl.DataFrame(
        {
            "household_id": [f"h{n:04}" for n in range(size)],
            "weight": rng.uniform(500, 2000, size).round(1),
            "income": income,
            "persons": persons,
            "children": rng.integers(0, persons),
            "region": rng.choice(["north", "south"], size),
            "income_tax": (0.2 * np.maximum(income - 15_000, 0)).round(),
        }
    ).hstack(pl.DataFrame(spent, [f"x{good}" for good in GOODS]))


def consumption_series(periods=80):
    """Return a consumption series that the preferences `TRUE` generate."""
    rng = np.random.default_rng(0)
    walks = np.cumsum(rng.normal(0, 0.03, (periods, 4)), axis=0)
    prices = np.exp(walks[:, :3])
    budget = np.exp(walks[:, 3])
    shares = TRUE.shares(prices, budget) + rng.normal(0, 3e-4, (periods, 3))
    return pl.DataFrame(
        {
            "period": np.repeat(np.arange(1940, 1940 + periods), 3),
            "good": SERIES_GOODS * periods,
            "expenditure": (shares * budget[:, None]).ravel(),
            "price": prices.ravel(),
            "population": 1,
        }
    )


def write_economy(folder, scenarios, economy=None, country=None, budget=None, code="ES", **study):
    """Write a study of one country with `TAXES` in the invented world, and return its path.

    A key of `economy` that is None is left out. A file that is in the folder already stays.
    """
    world = InventedWorld.invent()
    for name, content in {
        "table.csv": figaro(world),
        "co2.csv": world.accounts(),
        "bridge.csv": BRIDGE,
    }.items():
        if not (folder / name).exists():
            (folder / name).write_text(content)
    (households() if budget is None else budget).write_csv(folder / "budget.csv")
    files = {
        "format": "figaro",
        "path": "table.csv",
        "emissions": "co2.csv",
        "bridge": "bridge.csv",
    }
    survey = {"path": "budget.csv", "classification": "ecoicop"}
    study = {
        "behaviour": "constant_quantities",
        "countries": {code: {"budget_survey": survey, "taxes": TAXES} | (country or {})},
        "economy": files | (economy or {}),
        "scenarios": scenarios,
    } | study
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return folder / "study.yaml"


def write_economies(folder, scenarios, codes=("ES", "RO"), size=300, **study):
    """Write a study of several countries in the invented world, and return its path.

    They follow Taylor's system. XA is not in the table, and has the rest of the world as its proxy.
    """
    countries = {}
    for seed, code in enumerate(codes):
        households(size, seed).write_csv(folder / f"{code}.csv")
        survey = {"path": f"{code}.csv", "classification": "ecoicop"}
        countries[code] = {"budget_survey": survey, "taxes": TAXES}
        if code == "XA":
            countries[code]["proxy"] = "ROW"
    defaults = {"behaviour": "taylor", "demand": {"taylor": {"equivalised": False}}}
    return write_economy(folder, scenarios, countries=countries, **(defaults | study))


def simulate_economy(folder, scenarios, **settings):
    """Write a study in the invented world, and run it in memory."""
    return run_in_memory(write_economy(folder, scenarios, **settings))


def run_economy(folder, scenarios, **settings):
    """Write a study in the invented world, and publish it in the folder's `results`."""
    return run_study(write_economy(folder, scenarios, **settings))


def column(table, name, **where):
    """Return a column's values, in the rows that have these values in other columns."""
    return table.filter(**where)[name].to_numpy() if where else table[name].to_numpy()
