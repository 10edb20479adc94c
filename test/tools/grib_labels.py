"""Writes messages with many kinds of ECMWF's local section to OUT, and prints what ecCodes reads from them and from FILEs.

    grib_labels.py OUT FILE...
"""
import json
import sys

import eccodes as ec
import numpy as np

sys.dont_write_bytecode = True
from grib_writer import message, regular  # noqa: E402

KINDS = [
    {"class": "ea", "expver": "0005"}, {"class": "od", "type": "fc", "expver": "hx7z"}, {"stream": "moda"}, {"stream": "msda"},
    {"stream": "enda", "type": "em"}, {"stream": "enda", "type": "es"}, {"type": "4i"}, {"stream": "enfo", "type": "pf", "number": 7},
    *({"localDefinitionNumber": n, "stream": "enfo", "type": "pf", "number": number}
      for n, number in ((15, 200), (16, 200), (18, 3), (26, 4), (30, 5), (36, 6))),
]
grid = {**regular([45, 0], [0, 45]), "shortName": "t", "level": 100, "setLocalDefinition": 1}
with open(sys.argv[1], "wb") as out:
    for edition in (1, 2):
        for kind in KINDS:
            template = {"productDefinitionTemplateNumber": 1} if edition == 2 and "number" in kind else {}
            labels = {key: value for key, value in kind.items() if key != "number"}
            out.write(message(edition, np.arange(4), {**grid, **labels, **template, **kind}))

found = {}
for path in sys.argv[1:]:
    fields = found[path] = []
    with open(path, "rb") as file:
        while (handle := ec.codes_grib_new_from_file(file)) is not None:
            keys = {"marsType": int, "marsStream": int, "experimentVersionNumber": str, "number": str, "type": str, "stream": str}
            fields.append({key: ec.codes_get(handle, key, kind) for key, kind in keys.items() if ec.codes_is_defined(handle, key)})
            ec.codes_release(handle)
print(json.dumps(found))
