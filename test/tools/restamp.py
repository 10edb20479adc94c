"""Repeats a one-step model file as five six-hourly steps from 2020-01-01T00: restamp.py SOURCE TARGET"""
import sys

import numpy as np
import xarray as xr

source, target = sys.argv[1:]
times = np.datetime64("2020-01-01T00", "ns") + np.arange(5) * np.timedelta64(6, "h")
xr.open_dataset(source).drop_vars("time").expand_dims(time=times).to_netcdf(target)
