"""Changes a NetCDF-4 file as users do, and prints as JSON what netCDF and HDF5 then find in it.

    edit_in_place.py FILE
"""
import json
import sys

import h5py
import netCDF4

with netCDF4.Dataset(sys.argv[1], "a") as file:
    file.setncatts({f"added_{i}": i for i in range(20)})
    file.delncattr("title")
    file["v"].comment = "edited"
    for step in range(2, 100):
        file["v"][step] = step
    for i in range(20):
        file.createVariable(f"new_{i}", "f4", ("y", "x"))[:] = i
    file.renameVariable("w", "renamed")
with netCDF4.Dataset(sys.argv[1]) as file, h5py.File(sys.argv[1]) as plain:
    print(json.dumps({
        "attributes": file.ncattrs()[:2],
        "variables": list(file.variables)[:2],
        "first_values": file["v"][:, 0, 1].tolist(),
        "scales": [axis[0].name for axis in plain["v"].dims],
    }))
