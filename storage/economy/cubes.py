"""Cubes as Zarr, in one zip archive whose bytes depend on the content alone."""

import io
import zipfile
from pathlib import Path
from typing import Any

import xarray as xr
import zarr

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.cubes import in_order

CHUNK_BYTES = 2**25


def whole_cube(cube: xr.Dataset, place: str) -> xr.Dataset:
    """A user's own, with its axes in our order."""
    try:
        return in_order(cube)
    except ValueError as error:
        message = f"{error}. Save a whole cube from read_economy."
        raise InputError(Problem(message, place)) from None


def cube_bytes(cube: xr.Dataset) -> bytes:
    """A chunk holds all that some regions buy in one year, which is what the price model reads."""
    flows = cube["intermediate"]
    one_region = flows.nbytes // (flows.sizes["destination"] * flows.sizes.get("year", 1))
    chunks = dict.fromkeys(cube.dims, -1) | {"destination": max(1, CHUNK_BYTES // one_region)}
    if "year" in cube.dims:
        chunks["year"] = 1
    cube = cube.drop_encoding()
    cube = cube.assign(
        intermediate=cube["intermediate"].variable.chunk({d: chunks[d] for d in flows.dims})
    )
    parts: dict[str, Any] = {}
    writing: Any = cube.to_zarr(zarr.storage.MemoryStore(parts), consolidated=False, compute=False)
    writing.compute(scheduler="synchronous")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(parts):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # the default depends on the machine
            archive.writestr(entry, parts.pop(name).as_numpy_array().data)
    return buffer.getvalue()


def open_cube(source: Path | str | bytes) -> xr.Dataset:
    """From a file, a URL or its content. `intermediate` stays on disk, as a Dask array."""
    store: Any
    if isinstance(source, bytes):
        buffer = zarr.core.buffer.default_buffer_prototype().buffer
        with zipfile.ZipFile(io.BytesIO(source)) as archive:
            parts = {name: buffer.from_bytes(archive.read(name)) for name in archive.namelist()}
        store = zarr.storage.MemoryStore(parts, read_only=True)
    elif isinstance(source, Path):
        store = zarr.storage.ZipStore(source, mode="r")
    else:
        store = f"zip://::{source}"
    cube: xr.Dataset = xr.open_zarr(store, consolidated=False)
    small = cube.drop_vars("intermediate").compute(scheduler="synchronous")
    labels = {
        name: own.variable.astype(object) for name, own in small.coords.items() if name != "year"
    }
    return small.assign_coords(labels).assign(intermediate=cube["intermediate"].variable)
