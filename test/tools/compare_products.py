"""Compares two folders of products, and prints as JSON how far each variable of each file differs.

    compare_products.py OURS THEIRS

`worst` is the largest difference as a fraction of what is allowed: nothing for counts; from 8 km up, 0.01 K for
temperatures and 0.005 % for refractivity and pressure; and ten times as much below. The cross-check has no time coverage.
"""
import json
import sys
from pathlib import Path

import numpy as np
import xarray as xr

ours, theirs = map(Path, sys.argv[1:])
result = {}
for path in sorted(theirs.glob("*.nc")):
    a, b = xr.open_dataset(ours / path.name), xr.open_dataset(path)
    a, b = xr.align(a, b, join="exact")
    names = {name for name in {*a.data_vars, *b.data_vars} if not name.endswith(("_bnds", "_time_coverage"))}
    slack = xr.where(b.altitude < 8000, 10, 1)
    for name in sorted(names):
        difference = abs(a[name].astype(float) - b[name])
        if name.endswith("_count"):
            worst = (difference > 0) * 1e9
        elif name.startswith("dry_temperature"):
            worst = difference / (0.01 * slack)
        elif name.endswith("_relative"):
            worst = difference / (0.005 * slack)
        else:
            quantity = "refractivity" if name.startswith("refractivity") else "dry_pressure"
            worst = difference / (5e-5 * slack * b[quantity].fillna(b[quantity + "_reference"]))
        result[f"{path.name}:{name}"] = {
            "compared": int(np.isfinite(worst).sum()),
            "missing_in_one": int((a[name].isnull() != b[name].isnull()).sum()),
            "worst": float(worst.max()),
        }
print(json.dumps(result))
