"""Rewrites an old Climate Data Store file (packed NetCDF-3) in the layout used since 2024 (deflated NetCDF-4).

    to_new_layout.py SOURCE TARGET [--library-chunks]

A chunk is one time step, or with --library-chunks whatever netCDF chooses, which spans many steps.
"""
import sys

import netCDF4
import numpy as np

source, target, *flags = sys.argv[1:]
with netCDF4.Dataset(source) as old, netCDF4.Dataset(target, "w") as new:
    new.setncatts(old.__dict__)
    epoch_hours = (np.datetime64("1970-01-01T00") - np.datetime64("1900-01-01T00")).astype(int)
    axes = {
        "valid_time": ((old["time"][:].astype("i8") - epoch_hours) * 3600, "seconds since 1970-01-01"),
        "pressure_level": (old["level"][::-1].astype("f8"), "hPa"),
        "latitude": (old["latitude"][:].astype("f8"), "degrees_north"),
        "longitude": (old["longitude"][:].astype("f8"), "degrees_east"),
    }
    for name, (values, units) in axes.items():
        new.createDimension(name, len(values))
        new.createVariable(name, values.dtype, name).units = units
        new[name][:] = values
    new["valid_time"].calendar = "proleptic_gregorian"
    new.createVariable("number", "i8")[...] = 0
    new.createVariable("expver", str, "valid_time")[:] = np.full(len(old["time"]), "0001", object)
    for name in "ztq":
        chunks = None if "--library-chunks" in flags else (1, *old[name].shape[1:])
        field = new.createVariable(name, "f4", tuple(axes), zlib=True, complevel=1, chunksizes=chunks, fill_value=np.nan)
        field.setncatts({key: old[name].getncattr(key) for key in ("units", "standard_name")})
        field[:] = old[name][:, ::-1].filled(np.nan)
