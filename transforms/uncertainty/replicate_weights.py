"""This module turns a survey's replicate weights into whole weights, and finds their faults.

Providers write them in several ways, and a wrong guess would give a wrong standard error. So they
are held to what is true under every method: on average they are the main weights, and they vary
around those just as much as the method's factors assume.
"""

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.kernels import Floats

TOTAL_RATIO = (
    1.5  # replicate weights whose total is further than this from the weights' are not such
)
CHANCE = 6  # a difference of more than so many standard errors is not by chance
SPURIOUS_ERROR = 0.01  # the most that a gap between the totals may add to a total's relative error
# The bounds of `variance_scale`. They leave room for calibration, and for a finite population.
LEAST_SCALE = 0.55
MOST_SCALE = 1.8
LARGEST_TERM = 10  # in that scale, so that a few calibrated weights cannot decide it

_METHODS_WITH_ZEROS = ("bootstrap", "brr", "jackknife")
_MULTIPLIERS = "If they are multipliers of the weight, add multipliers: true."


def as_whole_weights(
    households: pl.DataFrame, columns: list[str], settings: ReplicateWeights, notes: Notes
) -> pl.DataFrame:
    """Return the households with zero for a blank replicate weight, and weights for multipliers.

    What cannot be so read stays as it is, for `fault_of_replicate_weights` to find.
    """
    if not columns or not all(households[name].dtype.is_numeric() for name in columns):
        return households
    replicates = households.select(columns)
    are_flags = settings.multipliers and _are_flags(replicates)
    if settings.method in _METHODS_WITH_ZEROS or are_flags:
        replicates = _with_zeros(replicates, households["weight"], notes)
    if are_flags and settings.method in ("brr", "fay"):
        # Fay's method gives 2 - rho to the half that is in, and rho to the other. BRR has rho = 0.
        rho = settings.rho or 0.0
        replicates = replicates.select(pl.all() * 2 * (1 - rho) + rho)
    if settings.multipliers:
        replicates = replicates.select(pl.all() * households["weight"])
    return households.with_columns(replicates)


def _are_flags(replicates: pl.DataFrame) -> bool:
    return all(((column == 0) | (column == 1)).all() for column in replicates)


def _with_zeros(replicates: pl.DataFrame, weights: pl.Series, notes: Notes) -> pl.DataFrame:
    """Fill the blanks with zero, but not those of a household that has a weight and only blanks."""
    is_known = replicates.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    is_known |= weights == 0
    blanks = sum(replicates.filter(is_known).null_count().row(0))
    notes.info(
        "blank_replicate_weights",
        blanks,
        "Blank replicate weights, which were taken as zero: the household is not in the replicate.",
        extent=Extent(share=blanks / (replicates.height * replicates.width)),
    )
    return replicates.select(pl.when(is_known).then(pl.all().fill_null(0.0)).name.keep())


def fault_of_replicate_weights(
    households: pl.DataFrame, columns: list[str], settings: ReplicateWeights
) -> str | None:
    """Return what is wrong with the replicate weights, as the end of a sentence, or else None."""
    if len(columns) < 2:
        return f"needs columns such as {settings.prefix}1 and {settings.prefix}2 in the survey."
    if len(settings.factor or ()) not in (0, 1, len(columns)):
        return f"needs one factor, or one for each of the {len(columns)} columns."
    if fault := _fault_of_cells(households.select(columns), settings):
        return fault
    replicates = households.select(columns).to_numpy()
    weights = households["weight"].to_numpy()
    advice = _MULTIPLIERS
    if settings.multipliers:
        advice = "If they are whole weights, remove multipliers."
    if not _have_the_weights_total(replicates, weights, settings):
        ratio = replicates.sum(axis=0).mean() / weights.sum()
        return (
            f"has columns that add up to {ratio:.3g} times the weights, or to nothing. {advice} If"
            " they are on another scale than the weights, rescale them under derive."
        )
    if not _follow_the_weights(replicates, weights):
        return f"has columns that do not rise with the households' weights. {advice}"
    return None


def _fault_of_cells(replicates: pl.DataFrame, settings: ReplicateWeights) -> str | None:
    invalid = [
        column.name for column in replicates if not column.dtype.is_numeric() or (column < 0).any()
    ]
    if invalid:
        return (
            f"has {listed(invalid, 4)}, in which some weight is negative or not a number. If it is"
            " a code, list it under the survey's missing or recode."
        )
    with_blanks = [column.name for column in replicates if column.has_nulls()]
    if with_blanks:
        return (
            f"has {listed(with_blanks, 4)}, in which some weight is missing, and under the method"
            f" {settings.method} not plainly zero. If it is zero, add if_blank:"
            f" {{{settings.prefix}*: 0}} to the survey. Or leave those households out with"
            " leave_out."
        )
    return None


def _have_the_weights_total(
    replicates: Floats, weights: Floats, settings: ReplicateWeights
) -> bool:
    """Return whether the replicates' totals scatter around that of the weights.

    They do not if some households were dropped and the others' weights were not raised.
    """
    ratios = replicates.sum(axis=0) / weights.sum()
    if not ratios.all() or not 1 / TOTAL_RATIO <= ratios.mean() <= TOTAL_RATIO:
        return False
    gap = abs(ratios.mean() - 1)
    is_by_chance = gap <= CHANCE * ratios.std(ddof=1) / np.sqrt(len(ratios))
    spurious_error = gap * np.sqrt(sum(settings.factors(len(ratios))))
    return bool(is_by_chance or spurious_error <= SPURIOUS_ERROR)


def _follow_the_weights(replicates: Floats, weights: Floats) -> bool:
    """Return whether a household's mean replicate weight rises one for one with its weight.

    Multipliers do not, though they have the right total where the weights average 1.
    """
    deviations = weights - weights.mean()
    if deviations.std() <= 1e-3 * weights.mean():
        return True
    means = replicates.mean(axis=1)
    slope = deviations @ means / (deviations @ deviations)
    residuals = means - means.mean() - slope * deviations
    standard_error = np.linalg.norm(deviations * residuals) / (deviations @ deviations)
    return bool(abs(slope - 1) <= max(0.5, CHANCE * standard_error))


def variance_scale(
    households: pl.DataFrame, columns: list[str], settings: ReplicateWeights
) -> float:
    """Return the mean over households of Σ c_r (w_r / w - 1)², which is 1 under the right method.

    It is the variance that the replicates give to the total of a variable that is 1 / w for one
    household and 0 for all others. With replacement, any design puts that at 1.
    """
    weighted = households.filter(pl.col("weight") > 0)
    multipliers = weighted.select(columns).to_numpy() / weighted["weight"].to_numpy()[:, None]
    terms = (multipliers - 1) ** 2 @ np.array(settings.factors(len(columns)))
    return float(np.minimum(terms, max(LARGEST_TERM, LARGEST_TERM * np.median(terms))).mean())
