"""A second opinion on the real soundings, as JSON, and the real MLS file rewritten as simulated temperature.

Usage: soundings_by_numpy.py GRUAN_FILE MLS_ICE_FILE MLS_TARGET
"""
import json
import shutil
import sys

import h5py
import netCDF4
import numpy as np

gruan, ice, target = sys.argv[1:]

# From the maker's own geometric altitude and mixing ratio, which the program does not read.
with netCDF4.Dataset(gruan) as sonde:
    z, p, t, x = (np.ma.filled(sonde[name][:].astype(float), np.nan) for name in ("alt", "press", "temp", "WVMR"))
rising = np.argsort(z)
z, p, t, x = z[rising], p[rising], t[rising], np.where(z[rising] < 12_000, x[rising], 0)
n = 77.6 * p / t + 3.73e5 * x * p / t**2
# The dry retrieval itself: all refractivity taken for density, and integrated down.
weight = n / (77.6 * 287.05) * 9.8125 * (6.36e6 / (6.36e6 + z)) ** 2
layers = np.diff(z) * (weight[1:] + weight[:-1]) / 2
dry_pressure = p[-1] + np.append(np.cumsum(layers[::-1])[::-1], 0)
levels = np.arange(1000, 33_001, 1000)

shutil.copyfile(ice, target)
with h5py.File(target, "r+") as mls:
    mls.move("HDFEOS/SWATHS/IWC", "HDFEOS/SWATHS/Temperature")
    about = mls["HDFEOS/ADDITIONAL/FILE_ATTRIBUTES"].attrs
    about["PGEVersion"], about["simulated"] = np.bytes_("V04-20"), np.bytes_("true")
    fields = mls["HDFEOS/SWATHS/Temperature/Data Fields"]
    fields["L2gpValue"].attrs["Units"] = np.bytes_("K")
    for name, value in {"L2gpValue": 230, "L2gpPrecision": 1, "Quality": 1.5, "Convergence": 1}.items():
        fields[name][...] = value
    fields["Status"][...] = np.arange(len(fields["Status"])) % 5

print(json.dumps({
    "levels": levels.tolist(),
    "refractivity": np.interp(levels, z, n).tolist(),
    "dry_temperature": np.interp(levels, z, 77.6 * dry_pressure / n).tolist(),
}))
