"""Writes NetCDF-4 and HDF5 files that between them use every structure of the format that is read here.

    hdf5_variants.py FOLDER          files of some size, for comparing readers
    hdf5_variants.py FOLDER --tiny   the two that test/fuzz/fixtures holds
"""
import sys
from pathlib import Path

import h5py
import netCDF4
import numpy as np

folder, tiny = Path(sys.argv[1]), "--tiny" in sys.argv
random = np.random.default_rng(1)
shape = (3, 4, 5) if tiny else (13, 21, 37)
cube = lambda dtype: random.uniform(0, 120, shape).astype(dtype)

with netCDF4.Dataset(folder / "netcdf.nc", "w") as file:
    for name, size in zip("tyx", (None, *shape[1:])):
        file.createDimension(name, size)
    file.createVariable("x", "f8", "x")[:] = np.arange(shape[2])
    file.setncatts({f"note_{i}": i / 3 if i % 2 else "é" * i for i in range(10 if tiny else 3000)})
    file.history = "long " * (900 if tiny else 30000)
    file.setncattr_string("several", ["one", "two"])
    types = ["i2", "f4"] if tiny else ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]
    for dtype in types:
        file.createVariable(dtype, dtype, tuple("tyx"), zlib=True, chunksizes=(2, 3, 5))[:] = cube(dtype)
    file.createVariable("checked", "f8", tuple("tyx"), zlib=True, fletcher32=True)[:] = cube("f8")
    file.createVariable("big_endian", ">f4", tuple("tyx"), endian="big", zlib=True, shuffle=False)[:] = cube("f4")
    file.createVariable("holes", "f4", tuple("tyx"), chunksizes=(1, 2, 2), fill_value=-5)[2, 1:3, 2] = 7
    file.createVariable("never_written", "i2", tuple("yx"))
    file.createVariable("scalar", "i8")[...] = -3
    file.createVariable("words", str, "y")[:] = np.array(["é" * i for i in range(shape[1])], object)
    file.createVariable("letters", "S1", tuple("yx"))[:, :2] = "a"
    if not tiny:
        file.createVariable("plain", "f8", tuple("tyx"), chunksizes=shape)[:] = cube("f8")
        file.createVariable("whole", "f4", tuple("tyx"), zlib=True, chunksizes=shape)[:] = cube("f4")
        file.createVariable("choice", file.createEnumType("u1", "kinds", {"no": 0, "yes": 1}), "x", fill_value=0)
        file.createGroup("below").createVariable("hidden", "f4", "x")
        scattered = file.createVariable("scattered", "i2", tuple("tyx"), zlib=True, chunksizes=(1, 1, 2))
        for step, row, column in random.integers(0, shape, (3000, 3)):
            scattered[step, row, column] = row
        for i in range(120):
            file.createVariable(f"many_{i}", "i4", "x")[:] = i

for version in ["earliest"] if tiny else ["earliest", "latest"]:
    with h5py.File(folder / f"{version}.h5", "w", libver=version) as file:
        file.attrs.update({"text": "varying", "fixed": np.bytes_("fixed"), "numbers": np.arange(3, dtype=">i2")})
        file.attrs["none"] = h5py.Empty("f4")
        file["x"] = np.arange(shape[2], dtype="f4")
        file["x"].make_scale("x")
        packed = dict(compression="gzip", shuffle=True, fletcher32=True, track_times=False)
        file.create_dataset("packed", data=cube("f4"), chunks=(2, 2, 3), **packed).dims[2].attach_scale(file["x"])
        file["contiguous"] = cube(">i2")
        file["names"] = np.array([b"ab", b"cdef"])
        compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        compact.set_layout(h5py.h5d.COMPACT)
        file.create_dataset("compact", data=np.arange(6.0).reshape(2, 3), dcpl=compact)
        for i in range(0 if tiny else 300):
            file[f"many_{i}"] = i
