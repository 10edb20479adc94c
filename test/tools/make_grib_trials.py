"""Writes fields that take each packing through all its branches.

    make_grib_trials.py FOLDER
"""
import sys
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
from grib_writer import message, octahedral, regular  # noqa: E402

random = np.random.default_rng(1)
grid = regular(np.arange(90, -91, -3), np.arange(0, 360, 3))
n = 61 * 120
x = np.arange(n)
flat = np.where(x % 2500 < 30, random.random(n), 0.5)
fields = [
    250 + 30 * np.sin(x / 200),
    random.random(n),
    flat,
    # Rare steps of the least size, which CCSDS codes in pairs.
    lambda bits: np.r_[0, 2**bits - 1, 2 ** (bits - 1) + (random.random(n - 2) < 0.08)],
    np.where(random.random(n) < 0.2, np.nan, -1e-5 * np.cos(x / 50)),
    np.full(n, 273.15),
]
CASES = {
    "simple.grib1": (1, "grid_simple", (1, 7, 12, 16, 24, 25, 31)),
    "simple.grib2": (2, "grid_simple", (1, 7, 12, 16, 24, 25, 31)),
    "ccsds.grib2": (2, "grid_ccsds", (2, 8, 12, 16, 17, 24, 28)),
    "complex.grib2": (2, "grid_complex", (8, 16, 20)),
    "differenced.grib2": (2, "grid_complex_spatial_differencing", (8, 16, 20)),
}
folder = Path(sys.argv[1])
for name, (edition, packing, widths) in CASES.items():
    # ecCodes cannot put a constant into groups.
    chosen = fields[:-1] if "complex" in packing else fields
    values = [(field(bits) if callable(field) else field, bits) for bits in widths for field in chosen]
    (folder / name).write_bytes(b"".join(message(edition, v, grid, packing, bits) for v, bits in values))
keys, lat, lon = octahedral(24)
(folder / "octahedral.grib1").write_bytes(message(1, lat + lon, keys))
(folder / "decimal.grib1").write_bytes(message(1, fields[0], {**grid, "decimalScaleFactor": 2}, bits=0))
# More than 16 MB, which the three octets of its length cannot count.
fine = regular(np.linspace(90, -90, 1801), np.arange(3600) / 10)
(folder / "long.large").write_bytes(2 * message(1, np.arange(1801 * 3600) % 1000, fine, bits=24))
