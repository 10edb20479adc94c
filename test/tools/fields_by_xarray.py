"""Prints the times of a variable as xarray reads it, and writes its values to OUT as doubles, by time, level, latitude and
longitude from −180°, each ascending. Of an ensemble it takes member 3.

    fields_by_xarray.py OUT FILE VARIABLE [OUT FILE VARIABLE]...
"""
import json
import re
import sys
from pathlib import Path

import numpy as np
import xarray as xr

NAMES = {"valid_time": "time", "pressure_level": "level", "model_level": "level", "plev": "level", "lat": "latitude", "lon": "longitude"}
times = []
for out, path, name in zip(*[iter(sys.argv[1:])] * 3):
    if path.endswith(".zarr"):
        # Older versions of numcodecs do not know Blosc's "typesize", which only a writer needs.
        files = (file for file in Path(path).rglob("*") if file.is_file())
        store = {str(file.relative_to(path)): re.sub(rb',\s*"typesize": null', b"", file.read_bytes()) for file in files}
        dataset = xr.open_zarr(store, chunks=None, mask_and_scale=False, consolidated=False)
    else:
        dataset = xr.backends.NetCDF4DataStore.open(path)
        # A scalar time beside an empty dimension of that name is more than xarray can open.
        scalar = dataset.ds["time"] if "time" in dataset.ds.dimensions and not dataset.ds["time"].shape else None
        dataset = xr.open_dataset(dataset, mask_and_scale=False, drop_variables=[] if scalar is None else ["time"])
        if scalar is not None:
            dataset["time"] = xr.coding.times.decode_cf_datetime(np.array(scalar[:]), scalar.units)
            dataset = dataset.set_coords("time")
    field = dataset[name]
    attributes = field.attrs
    field = field.rename({old: new for old, new in NAMES.items() if old in field.dims}).astype(float)
    field = field.where(field != attributes.get("_FillValue")) * attributes.get("scale_factor", 1) + attributes.get("add_offset", 0)
    field = field.sel(number=3) if "number" in field.dims else field
    field = field if "time" in field.dims else field.expand_dims("time")
    field["longitude"] = (field.longitude + 180) % 360 - 180
    order = ["time", "level", "latitude", "longitude"]
    field = field.sortby(order).transpose(*order)
    field.values.tofile(out)
    times.append(field.time.dt.strftime("%Y-%m-%dT%H:%M:%SZ").values.tolist())
print(json.dumps(times))
