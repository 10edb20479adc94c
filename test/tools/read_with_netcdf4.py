"""Prints as JSON what netCDF4-python finds in some variables, unpacked, with null for what is missing."""
import json
import sys

import netCDF4
import numpy as np

path, *names = sys.argv[1:]
with netCDF4.Dataset(path) as file:
    print(json.dumps({name: np.ma.masked_invalid(file[name][...].astype(float)).ravel().tolist() for name in names}))
