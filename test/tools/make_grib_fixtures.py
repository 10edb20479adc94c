"""Writes the files of test/fixtures/grib. Their temperature is `kelvin` below, and test/io/reference/grib.test.ts repeats it.

    make_grib_fixtures.py FOLDER
"""
import sys
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
from grib_writer import message, octahedral, regular  # noqa: E402

LATITUDES, LONGITUDES = np.arange(90, -91, -45), np.arange(0, 360, 45)


def kelvin(lat, lon):
    return 240 + lat / 9 + lon / 45


def stack(edition, latitudes=LATITUDES, longitudes=LONGITUDES, order=lambda x: x, add=0, hole=False, keys={}, **options):
    """Temperature and geopotential at 10 and 1000 hPa."""
    lat, lon = np.meshgrid(latitudes, longitudes, indexing="ij")
    grid = regular(latitudes, longitudes)
    if options.pop("reduced", False):
        grid, lat, lon = octahedral(2)
    t = np.where(hole & (lat == 45) & (lon == 90), np.nan, kelvin(lat, lon) + add)
    return b"".join(
        message(edition, order(values), {**grid, "shortName": name, "level": level, **keys}, **options)
        for level in (10, 1000)
        for name, values in (("t", t), ("z", 9.80665 * 7000 * np.log(1000 / level) + lat))
    )


def alternate(values):
    return np.array([row[::-1] if j % 2 else row for j, row in enumerate(values)])


MEAN = {"productDefinitionTemplateNumber": 8, "typeOfStatisticalProcessing": 0, "stepRange": "0-744"}
FILES = {
    "simple.grib1": stack(1),
    "simple.grib2": stack(2, bits=13),
    "ccsds.grib2": stack(2, packing="grid_ccsds"),
    "complex.grib2": stack(2, packing="grid_complex"),
    "differenced.grib2": stack(2, packing="grid_complex_spatial_differencing"),
    "ieee.grib2": stack(2, packing="grid_ieee"),
    "jpeg.grib2": stack(2, packing="grid_jpeg"),
    "bitmap.grib1": stack(1, hole=True),
    "bitmap.grib2": stack(2, hole=True, packing="grid_ccsds"),
    "backward.grib1": stack(1, LATITUDES[::-1], LONGITUDES[::-1]),
    "by-column.grib2": stack(2, order=np.transpose, keys={"jPointsAreConsecutive": 1}),
    "alternating.grib2": stack(2, order=alternate, keys={"alternativeRowScanning": 1}),
    "octahedral.grib1": stack(1, reduced=True),
    "octahedral.grib2": stack(2, reduced=True),
    "members.grib2": b"".join(stack(2, add=n, keys={"productDefinitionTemplateNumber": 1, "number": n}) for n in (1, 2)),
    "forecasts.grib1": stack(1, add=12, keys={"dataDate": 20030630, "dataTime": 1200, "step": 12}) + stack(1),
    "versions.grib2": b"".join(stack(2, add=n - 1, keys={"setLocalDefinition": 1, "expver": f"000{n}"}) for n in (5, 1)),
    "from-ground.grib2": b"".join(
        message(2, np.full(40, value), {**regular(LATITUDES, LONGITUDES), "typeOfLevel": "hybrid", "level": level, "shortName": name})
        for level, hpa in ((1, 1000), (2, 10))
        for name, value in (("t", 240), ("gh", 7000 * np.log(1000 / hpa)), ("pres", 100 * hpa))
    ),
    "monthly.grib1": stack(1, keys={"stream": "moda"}),
    "monthly.grib2": stack(2, keys=MEAN),
}
for name, content in FILES.items():
    Path(sys.argv[1], name).write_bytes(content)
