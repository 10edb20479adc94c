"""Prints the dry temperature and refractivity that the cross-check derives at one time and grid point of an ERA5 file.

    column_by_numpy.py CROSSCHECK_FOLDER FILE TIME LATITUDE LONGITUDE
"""
import json
import sys

import numpy as np

folder, path, time, latitude, longitude = sys.argv[1:]
sys.dont_write_bytecode = True
sys.path.insert(0, folder)
import baseline  # noqa: E402

point = baseline.open_reference(path).sel(time=time, latitude=[float(latitude)], longitude=[float(longitude)]).sortby("level")
t, z = (point[name].values.astype(float) for name in "tz")
q = point.q.values.astype(float) if "q" in point else 0 * t
column = baseline.columns_to_levels(point.level.values.astype(float), t, z, q, point.latitude.values.astype(float))[0, 0]
print(json.dumps(np.ma.masked_invalid(column).tolist()))
