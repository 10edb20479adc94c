"""Opens a product in both formats with warnings as errors, checks that they are identical, and describes it as JSON."""
import json
import sys
import warnings

import netCDF4  # noqa: F401  Imported before the filter, as some builds warn about NumPy when they load.
import numpy as np
import xarray as xr
import zarr  # noqa: F401

warnings.simplefilter("error")
stem = sys.argv[1]
product = xr.load_dataset(stem + ".nc")
store = xr.open_zarr(stem + ".zarr", consolidated=True).load()
xr.testing.assert_identical(product, store)
assert all(product[name].dtype == store[name].dtype for name in product.variables)
raw = xr.open_dataset(stem + ".nc", decode_times=False)
fields = [name for name in product.data_vars if not name.endswith("_bnds")]
print(json.dumps({
    "dimensions": product.dry_temperature.dims,
    "time": np.datetime_as_string(product.time_bnds.values[0], "D").tolist(),
    "ascending": all(product.indexes[name].is_monotonic_increasing for name in product.dry_temperature.dims),
    "missing_where_few": bool((store.dry_temperature.isnull() == (store.dry_temperature_count < 3)).all()),
    "empty_cells": int((store.dry_temperature_count == 0).sum()),
    "undescribed": [name for name in fields if not {"long_name", "units", "coverage_content_type"} <= set(product[name].attrs)],
    "units": sorted({v.attrs["units"] for v in raw.variables.values() if "units" in v.attrs}),
    "attributes": list(product.attrs),
}))
