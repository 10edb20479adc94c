"""Writes one simulated day of one atmosphere in several formats, and on several kinds of levels and grids.

    make_one_atmosphere.py FOLDER GRIB_WITH_L137

Temperature and humidity are formulas of pressure. Geopotential is their hydrostatic integral on 2,000 levels.
"""
import sys
from pathlib import Path

import eccodes as ec
import numpy as np
import xarray as xr
import zarr

sys.dont_write_bytecode = True
from grib_writer import message, octahedral, regular  # noqa: E402

folder = Path(sys.argv[1])
with open(sys.argv[2], "rb") as file:
    PV = ec.codes_get_array(ec.codes_grib_new_from_file(file), "pv")
ERA5 = np.array([1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 250, 25), *range(250, 750, 50), *range(750, 1001, 25)], float)
LATITUDES, LONGITUDES, HOURS = np.arange(90.0, -91, -10), np.arange(0.0, 360, 15), (0, 12)
GRID = [a.ravel() for a in np.meshgrid(LATITUDES, LONGITUDES, indexing="ij")]


def air(p, lat, lon, hour):
    """Temperature and humidity at p hPa: a troposphere, a rounded tropopause, a stratosphere and a tide."""
    km, tropics = 7 * np.log(1000 / p), np.cos(np.radians(lat)) ** 2
    bend = lambda start: np.logaddexp(0, km - start)
    wave = 3 * tropics * np.sin(np.radians(lon + 15 * hour) + km / 10)
    t = 265 + 35 * tropics - 6 * km + 7.8 * bend(9 + 7 * tropics) - 3.8 * bend(50) + wave
    return t, 3e-6 + (0.002 + 0.014 * tropics) * (p / 1000) ** 4


def height(p, lat, lon, hour):
    """Geopotential in m²/s², which is 0 at 1013 hPa."""
    x = np.linspace(np.log(1013), np.log(0.005), 2000)[:, None]
    t, q = air(np.exp(x), lat, lon, hour)
    rt = 287.06 * t * (1 + 0.609133 * q)
    z = np.r_[0 * rt[:1], np.cumsum((rt[1:] + rt[:-1]) / 2 * -np.diff(x, axis=0), axis=0)]
    return np.stack([np.interp(-np.log(p[:, i]), -x[:, 0], z[:, i]) for i in range(len(lat))], axis=1)


def on_pressure(levels, lat, lon, hour):
    p = levels[:, None] + 0 * lat
    return dict(zip("tqz", (*air(p, lat, lon, hour), height(p, lat, lon, hour))))


def on_hybrid(lat, lon, hour):
    """Over mountains of up to 3 km, which the tide lifts and lowers, so each step needs its own orography."""
    surface = 1010 - 300 * (np.cos(np.radians(lat)) * np.sin(np.radians(lon))) ** 4
    half = PV[:138, None] / 100 + PV[138:, None] * surface
    t, q = air((half[1:] + half[:-1]) / 2, lat, lon, hour)
    return {"t": t, "q": q, "z": height(surface[None], lat, lon, hour), "lnsp": np.log(100 * surface)[None]}


def dataset(steps, levels, name, attributes, names):
    units = {"t": "K", "q": "kg kg**-1", "z": "m**2 s**-2", "lnsp": "~"}
    shape = (len(HOURS), -1, len(LATITUDES), len(LONGITUDES))
    dimensions = ("time", name, "latitude", "longitude")
    times = np.datetime64("2003-07-01", "ns") + np.array(HOURS, "timedelta64[h]")
    return xr.Dataset(
        {v: (dimensions, np.reshape([s[v] for s in steps], shape).astype("f4"), {"units": units[v]}) for v in names},
        {"time": times, name: (name, levels, attributes), "latitude": LATITUDES, "longitude": LONGITUDES},
        {"simulated": "true"},
    )


def grib(name, steps, levels, edition, keys, packing="grid_simple"):
    (folder / name).write_bytes(b"".join(
        message(edition, values, {**keys, "shortName": v, "level": int(level), "dataTime": 100 * hour}, packing)
        for hour, step in zip(HOURS, steps) for v in step for level, values in zip(levels, step[v])
    ))


steps = [on_pressure(ERA5, *GRID, hour) for hour in HOURS]
plain = dataset(steps, ERA5, "level", {"units": "hPa"}, "tqz")
plain.to_netcdf(folder / "pressure.nc")
plain.to_zarr(folder / "pressure.zarr", encoding={v: {"chunks": (1, 10, 7, 9)} for v in "tqz"})
plain.to_zarr(folder / "fortran.zarr")
for v, compressor in zip("tqz", (zarr.Zstd(), zarr.GZip(), zarr.LZ4())):
    group = zarr.open_group(str(folder / "fortran.zarr"))
    attributes = group[v].attrs.asdict()
    options = {"order": "F", "dtype": ">f8", "compressor": compressor, "dimension_separator": "/", "chunks": (2, 20, 7, 9)}
    group.array(v, plain[v].values, overwrite=True, **options).attrs.put(attributes)
keys = regular(LATITUDES, LONGITUDES)
grib("simple.grib1", steps, ERA5, 1, keys)
grib("ccsds.grib2", steps, ERA5, 2, keys, "grid_ccsds")
grib("differenced.grib2", steps, ERA5, 2, keys, "grid_complex_spatial_differencing")
reduced, *points = octahedral(12)
grib("octahedral.grib2", [on_pressure(ERA5, *points, hour) for hour in HOURS], ERA5, 2, reduced)

dense = np.geomspace(0.01, 1000, 600)
dataset([on_pressure(dense, *GRID, hour) for hour in HOURS], dense, "level", {"units": "hPa"}, "tqz").to_netcdf(folder / "dense.nc")
steps, numbers = [on_hybrid(*GRID, hour) for hour in HOURS], np.arange(1, 138)
grib("hybrid.grib2", steps, numbers, 2, {**keys, "typeOfLevel": "hybrid", "PVPresent": 1, "pv": PV})
(folder / "hybrid").mkdir()
dataset(steps, numbers, "model_level", {}, "tq").to_netcdf(folder / "hybrid/tq.nc")
dataset(steps, [1], "model_level", {}, ["z", "lnsp"]).to_netcdf(folder / "hybrid/surface.nc")
