"""Two things that many steps need of an economy's cube: its values, and its sectors' names."""

import numpy as np
import xarray as xr

from whopays.catalog.errors import listed
from whopays.kernels import Flags, Floats


def in_memory(array: xr.DataArray) -> Floats:
    """Return the array's values, computed here chunk by chunk, whatever cluster this runs on."""
    values: Floats = array.compute(scheduler="synchronous").values
    return values


def listed_sectors(cube: xr.Dataset, is_chosen: Flags, sizes: Floats | None = None) -> str:
    """Name a few of the chosen sectors for a sentence, as in "ES A01 and FR C19".

    Both arrays are by region and sector. The sectors with the largest `sizes` come first.
    """
    cells = np.argwhere(is_chosen)
    if sizes is not None:
        cells = cells[np.argsort(-sizes[is_chosen], kind="stable")]
    regions = cube["origin"].values
    sectors = cube["sector"].values
    return listed((f"{regions[region]} {sectors[sector]}" for region, sector in cells), 5)
