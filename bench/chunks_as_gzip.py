"""Copies the deflated chunks of a NetCDF-4 file's fields, as they are, into the members of one gzip file.

    chunks_as_gzip.py SOURCE TARGET

A gunzip then has the same streams to inflate as a reader of the file.
"""
import struct
import sys
import zlib

import h5py

with h5py.File(sys.argv[1]) as source, open(sys.argv[2], "wb") as target:
    for name in "ztq":
        field = source[name].id
        for index in range(field.get_num_chunks()):
            _, stored = field.read_direct_chunk(field.get_chunk_info(index).chunk_offset)
            plain = zlib.decompress(stored)
            target.write(b"\x1f\x8b\x08" + bytes(7) + stored[2:-4] + struct.pack("<II", zlib.crc32(plain), len(plain)))
