"""Prints what ecCodes finds in each field of some GRIB files, and writes the points to OUT as doubles: latitude,
longitude and value, by ascending latitude and then longitude from 0° to 360°.

    grib_by_eccodes.py OUT FILE...
"""
import json
import sys

import eccodes as ec
import numpy as np

found = {}
with open(sys.argv[1], "wb") as out:
    for path in sys.argv[2:]:
        fields = found[path] = []
        with open(path, "rb") as file:
            # ecCodes cannot look for several fields in a message of edition 1.
            (ec.codes_grib_multi_support_on if path.endswith(".grib2") else ec.codes_grib_multi_support_off)()
            while (handle := ec.codes_grib_new_from_file(file)) is not None:
                field = {key: ec.codes_get(handle, key) for key in ("shortName", "gridType", "typeOfLevel", "level", "stepType")}
                date, time = (ec.codes_get(handle, key) for key in ("validityDate", "validityTime"))
                field["isStatistic"] = bool(ec.codes_is_defined(handle, "numberOfTimeRange"))
                field["time"] = f"{date:08d}{time:04d}"
                if field["gridType"] in ("regular_ll", "regular_gg", "reduced_gg"):
                    ec.codes_set(handle, "missingValue", 1e30)
                    points = ec.codes_get_array(handle, "latLonValues").reshape(-1, 3)
                    if ec.codes_is_defined(handle, "alternativeRowScanning") and ec.codes_get(handle, "alternativeRowScanning"):
                        # ecCodes 2.28 leaves such rows as they are stored. The right order is the smooth one.
                        rows = points[:, 2].reshape(ec.codes_get(handle, "Nj"), -1)
                        turned = np.array([row[::-1] if j % 2 else row for j, row in enumerate(rows)])
                        points[:, 2] = min(rows, turned, key=lambda field: np.abs(np.diff(field, axis=0)).mean()).ravel()
                    points[:, 1] = np.round(points[:, 1], 9) % 360
                    points[points == 1e30] = np.nan
                    field["start"], field["points"] = out.tell(), len(points)
                    out.write(points[np.lexsort((points[:, 1], points[:, 0]))].tobytes())
                fields.append(field)
                ec.codes_release(handle)
            ec.codes_grib_multi_support_reset_file(file)
print(json.dumps(found))
