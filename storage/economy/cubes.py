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
_UNIX = 3  # a zip entry's `create_system`, whose default depends on the machine


def whole_cube(cube: xr.Dataset, place: str) -> xr.Dataset:
    """Put the axes of a user's cube in our order, and refuse one that lacks a part."""
    try:
        return in_order(cube)
    except ValueError as error:
        message = f"{error}. Save a whole cube from read_economy."
        raise InputError(Problem(message, place)) from None


def cube_bytes(cube: xr.Dataset) -> bytes:
    """Return the cube as the content of a zip archive of Zarr."""
    cube = cube.drop_encoding()
    cube = cube.assign(intermediate=_in_chunks(cube["intermediate"].variable))
    parts: dict[str, Any] = {}
    writing: Any = cube.to_zarr(zarr.storage.MemoryStore(parts), consolidated=False, compute=False)
    writing.compute(scheduler="synchronous")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(parts):
            entry = zipfile.ZipInfo(name)
            entry.create_system = _UNIX
            archive.writestr(entry, parts.pop(name).as_numpy_array().data)
    return buffer.getvalue()


def _in_chunks(flows: xr.Variable) -> xr.Variable:
    """Cut the flows into all that some regions buy in one year, as the price model reads them."""
    region_bytes = flows.nbytes // (flows.sizes["destination"] * flows.sizes.get("year", 1))
    chunks = dict.fromkeys(flows.dims, -1)
    chunks["destination"] = max(1, CHUNK_BYTES // region_bytes)
    if "year" in flows.dims:
        chunks["year"] = 1
    return flows.chunk(chunks)


def open_cube(source: Path | str | bytes) -> xr.Dataset:
    """Open a cube from a file, a URL or its content. `intermediate` stays a lazy Dask array."""
    cube: xr.Dataset = xr.open_zarr(_zarr_store(source), consolidated=False)
    small = cube.drop_vars("intermediate").compute(scheduler="synchronous")
    labels = {
        name: coord.variable.astype(object)
        for name, coord in small.coords.items()
        if name != "year"
    }
    return small.assign_coords(labels).assign(intermediate=cube["intermediate"].variable)


def _zarr_store(source: Path | str | bytes) -> Any:
    if isinstance(source, Path):
        return zarr.storage.ZipStore(source, mode="r")
    if isinstance(source, str):
        return f"zip://::{source}"
    buffer = zarr.core.buffer.default_buffer_prototype().buffer
    with zipfile.ZipFile(io.BytesIO(source)) as archive:
        parts = {name: buffer.from_bytes(archive.read(name)) for name in archive.namelist()}
    return zarr.storage.MemoryStore(parts, read_only=True)
