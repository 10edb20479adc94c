// What the targets of profile formats share.
import { memorySource } from "../../dist/io/containers/bytes.js";
import { openProfiles } from "../../dist/io/profiles/recognise.js";

function check({ id, timeMs, latitudeDeg, qualityFlag, altitudeM, values, extras = {}, bending }) {
  const rays = Object.values(bending ?? {}).filter(ArrayBuffer.isView);
  const faults = {
    "a name that is not text": typeof id !== "string",
    "a time that is no date": !Number.isNaN(timeMs) && Number.isNaN(new Date(timeMs).getTime()),
    "a place off the Earth": Math.abs(latitudeDeg) > 90,
    "a flag that is not whole": !Number.isInteger(qualityFlag),
    "levels out of order": altitudeM.some((z, k) => !Number.isFinite(z) || z < altitudeM[k - 1]),
    "columns of unequal length": [...values, ...Object.values(extras)].some(
      ({ length }) => length !== altitudeM.length,
    ),
    "rays of unequal length": rays.some(({ length }) => length !== rays[0].length),
    "an infinite value": values.some((column) => column.some((value) => Math.abs(value) === Number.POSITIVE_INFINITY)),
  };
  for (const [fault, found] of Object.entries(faults)) if (found) throw new Error(`a profile came with ${fault}`);
}

/** Reads every profile, and checks what later stages rely on. */
export async function readProfiles(bytes) {
  const file = await openProfiles(memorySource(bytes), "file", { everything: true });
  try {
    for await (const profile of file.profiles) check(profile);
  } finally {
    file.close();
  }
}
