// The air of the case study (Gobiet 2005, 4.3.1).
import { lowerBound } from "../physics/interpolation.js";
import type { Library } from "../retrieval/background/library.js";
import { type Air, NODES_M } from "../simulation/air.js";
import { NICE_PLACE } from "../simulation/case-events.js";

/** As in the thesis, all three events have one dry profile of the library. */
export function libraryAir(library: Library): Air {
  const { altitudeM, refractivity } = library.atmosphere(NICE_PLACE.month, NICE_PLACE.latitudeDeg);
  const logRefractivity = Float64Array.from(NODES_M, (z) => {
    const k = Math.min(Math.max(1, lowerBound(altitudeM, z)), altitudeM.length - 1);
    const weight = (z - altitudeM[k - 1]) / (altitudeM[k] - altitudeM[k - 1]);
    return (1 - weight) * Math.log(refractivity[k - 1]) + weight * Math.log(refractivity[k]);
  });
  return { logRefractivity, groundM: Math.max(0, altitudeM[0]) };
}
