"""Prints the occultations of a BUFR, CDAAC, WEGC or JPL file as ecCodes, netCDF4-python or NumPy read them."""

import gzip
import json
import sys
import warnings

import eccodes
import netCDF4
import numpy as np


def from_bufr(path):
    with open(path, "rb") as file:
        while message := eccodes.codes_bufr_new_from_file(file):
            template = eccodes.codes_get_array(message, "unexpandedDescriptors")[0]
            if template not in (310026, 310226):
                continue
            eccodes.codes_set(message, "unpack", 1)

            def values(key):
                stored = eccodes.codes_get_double_array(message, key)
                return np.where(stored == eccodes.CODES_MISSING_DOUBLE, np.nan, stored)

            corrected = values("meanFrequency") == 0
            # In the WMO's template every value is followed by its error.
            step = 2 if template == 310026 else 1
            found = {
                "time": [values(key)[0] for key in ("year", "month", "day", "hour", "minute", "second")],
                "place": [values("latitude")[0], values("longitude")[0]],
                "flags": values("radioOccultationDataQualityFlags")[0],
                "transmitter": values("platformTransmitterIdNumber")[0],
                "geometry": [values("earthLocalRadiusOfCurvature")[0], values("geoidUndulation")[0]],
                "impact": values("impactParameter")[corrected],
                "angle": values("bendingAngle")[::step][corrected],
            }
            if template == 310026:
                found["error"] = values("bendingAngle")[1::2][corrected]
                found["altitude"] = values("height")
                found["refractivity"] = values("atmosphericRefractivity")[::2]
                found["geopotential"] = values("geopotentialHeight")[:-1]
                found["temperature"] = values("airTemperature")[::2]
            yield found


def from_netcdf(path):
    warnings.simplefilter("ignore")
    with netCDF4.Dataset(path) as file:
        found = {name: variable[:].astype(float).filled(np.nan) for name, variable in file.variables.items()}
        yield found | {name: file.getncattr(name) for name in ("lat", "lon", "rfict", "rgeoid") if name in file.ncattrs()}


def from_jpl(path):
    with gzip.open(path, "rt") as file:
        rows = np.loadtxt(line for line in file if "=" not in line)
    own = rows[np.isin(rows[:, 0], (64, 65))]
    names = ("type", "height", "lat", "lon", "refractivity", "temperature", "pressure", "vapour")
    yield dict(zip(names, np.where(own == -9999, np.nan, own).T))


path = sys.argv[1]
read = from_bufr if path.endswith("bufr") else from_jpl if path.endswith(".gz") else from_netcdf
print(json.dumps(list(read(path)), default=lambda values: values.tolist()).replace("NaN", "null"))
