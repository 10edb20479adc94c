"""Writes GRIB messages through ecCodes, for the other scripts of this folder."""
import eccodes as ec
import numpy as np


def regular(latitudes, longitudes):
    """The keys of a grid with these coordinates, in the directions in which they are given."""
    return {
        "Ni": len(longitudes), "Nj": len(latitudes),
        "iScansNegatively": int(longitudes[1] < longitudes[0]), "jScansPositively": int(latitudes[1] > latitudes[0]),
        "latitudeOfFirstGridPointInDegrees": float(latitudes[0]), "latitudeOfLastGridPointInDegrees": float(latitudes[-1]),
        "longitudeOfFirstGridPointInDegrees": float(longitudes[0]), "longitudeOfLastGridPointInDegrees": float(longitudes[-1]),
        "iDirectionIncrementInDegrees": float(abs(longitudes[1] - longitudes[0])),
        "jDirectionIncrementInDegrees": float(abs(latitudes[1] - latitudes[0])),
    }


def octahedral(n):
    """The keys of the grid On, and the latitude and longitude of each point."""
    rings = [20 + 4 * j for j in range(n)]
    rings += rings[::-1]
    latitudes = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(2 * n)[0]))[::-1]
    keys = {
        "N": n, "Nj": 2 * n, "pl": rings,
        "latitudeOfFirstGridPointInDegrees": latitudes[0], "latitudeOfLastGridPointInDegrees": latitudes[-1],
        "longitudeOfLastGridPointInDegrees": 360 - 360 / max(rings),
    }
    return keys, np.repeat(latitudes, rings), np.concatenate([360 * np.arange(size) / size for size in rings])


def message(edition, values, keys, packing="grid_simple", bits=16):
    """One message. NaN among the values gives it a bitmap."""
    sample = "reduced_gg_pl_32" if "pl" in keys else "regular_ll_pl"
    handle = ec.codes_grib_new_from_samples(f"{sample}_grib{edition}")
    for key, value in {"dataDate": 20030701, "dataTime": 0, **keys}.items():
        (ec.codes_set_array if np.ndim(value) else ec.codes_set)(handle, key, value)
    values = np.asarray(values, float).ravel()
    if np.isnan(values).any():
        ec.codes_set(handle, "bitmapPresent", 1)
        values = np.where(np.isnan(values), 9999, values)
    ec.codes_set(handle, "bitsPerValue", bits)
    ec.codes_set_values(handle, values)
    if packing != "grid_simple":
        ec.codes_set(handle, "packingType", packing)
        ec.codes_set_values(handle, values)
    content = ec.codes_get_message(handle)
    ec.codes_release(handle)
    return content
