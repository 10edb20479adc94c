"""Writes one day of a simulated store with the names, axes, chunks and compressor of WeatherBench 2's hourly 1.5 degree
ERA5, and its five six-hourly steps as one NetCDF file. Usage: STORE FILE DAY"""
import sys

import netCDF4
import numcodecs
import numpy as np
import zarr

store_path, file_path, day = sys.argv[1:]
levels = [1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 250, 25), *range(250, 750, 50), *range(750, 1001, 25)]
axes = {
    "time": np.arange((np.datetime64("2022-01-01T00") - np.datetime64("1959-01-01T00")).astype(int)),
    "level": np.array(levels),
    "longitude": np.arange(240) * 1.5,
    "latitude": np.rad2deg(np.linspace(-np.pi / 2, np.pi / 2, 121)),
}
first = int((np.datetime64(day + "T00") - np.datetime64("1959-01-01T00")).astype(int))
kept = first + np.arange(0, 25, 6)
compressor = numcodecs.Blosc("lz4", 5, numcodecs.Blosc.SHUFFLE)

store = zarr.open_group(store_path, mode="w")
file = netCDF4.Dataset(file_path, "w")
store.attrs["simulated"] = file.simulated = "true"
for name, values in axes.items():
    units = {"units": "hours since 1959-01-01", "calendar": "proleptic_gregorian"} if name == "time" else {}
    store.array(name, values, chunks=values.shape, compressor=compressor, fill_value=None).attrs.update(units, _ARRAY_DIMENSIONS=[name])
    file.createDimension(name, len(kept if name == "time" else values))
    file.createVariable(name, values.dtype, name).setncatts(units)
    file[name][:] = kept if name == "time" else values

height = (7000 * np.log(1000 / axes["level"])).astype("f4")[:, None, None]
kelvin = np.interp(height, [0, 15e3, 20e3, 50e3], [290, 212, 214, 262]).astype("f4")
fields = {"temperature": ("K", kelvin, 2), "geopotential": ("m**2 s**-2", 9.80665 * height, 100), "specific_humidity": ("kg kg**-1", 1e-5, 1e-6)}
noise = np.random.default_rng(1).random((37, 240, 121), dtype="f4")
for name, (units, mean, spread) in fields.items():
    shape = [len(values) for values in axes.values()]
    array = store.create(name, shape=shape, chunks=(8, 37, 240, 121), dtype="<f4", compressor=compressor, fill_value=np.nan)
    array.attrs.update(units=units, _ARRAY_DIMENSIONS=list(axes))
    values = np.stack([mean + spread * (np.roll(noise, hour) + hour / 16) for hour in range(32)]).astype("f4")
    array[first : first + 32] = values
    file.createVariable(name, "f4", tuple(axes)).units = units
    file[name][:] = values[kept - first]
file.close()
zarr.consolidate_metadata(store_path)
