// BUFR and ROM SAF files give refractivity on altitudes, and the moist state on geopotential heights of its own.
import { altitudeFromGeopotentialHeight, gravityAt } from "../../science/physics/gravity.js";
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { EXTRAS } from "../../science/profiles/details.js";
import { extrasOf, type MoistState, profileFromMoistState } from "../../science/profiles/moist-state.js";
import { cleanProfile, type Details, isEmpty, type Occultation, type Profile } from "../../science/profiles/profile.js";

export interface Blocks {
  dry?: {
    altitudeM: Float64Array;
    refractivity: Float64Array;
    dryTemperatureK?: Float64Array;
    geopotentialHeightM?: Float64Array;
  };
  moist?: MoistState & { geopotentialHeightM: Float64Array };
}

function altitudesOf(geopotentialHeightM: Float64Array, latitudeDeg: number): Float64Array {
  const gravity = gravityAt(latitudeDeg);
  return geopotentialHeightM.map((heightM) => altitudeFromGeopotentialHeight(gravity, heightM));
}

/**
 * Refractivity is what was measured, so the dry quantities come from it wherever there is any. The moist state is then
 * only an extra, interpolated to its altitudes.
 */
export function profileFromBlocks(source: Occultation & Details, { dry, moist }: Blocks, everything: boolean): Profile {
  const { latitudeDeg } = source;
  const humidity = Array.from(moist?.humidity ?? []);
  if (!dry || isEmpty(dry.refractivity)) {
    if (!moist) return cleanProfile(source, [], []);
    const { geopotentialHeightM } = moist;
    const extras = { geopotential_height_m: geopotentialHeightM };
    return profileFromMoistState(
      { ...source, extras },
      altitudesOf(geopotentialHeightM, latitudeDeg),
      moist,
      everything && humidity.some(Number.isFinite),
    );
  }
  const extras: Details["extras"] = everything ? { geopotential_height_m: dry.geopotentialHeightM } : undefined;
  // A centre without a moist retrieval repeats its dry temperature and pressure in that block, with no humidity.
  if (extras && moist && humidity.some((q) => q > 0)) {
    const state = cleanProfile(
      { ...source, bending: undefined, extras: extrasOf(moist) },
      altitudesOf(moist.geopotentialHeightM, latitudeDeg),
      [],
    );
    for (const { column } of EXTRAS) {
      const values = state.extras?.[column];
      if (values)
        extras[column] = dry.altitudeM.map((z) => valueAtLevel(state.altitudeM, values, z, column === "pressure_hPa"));
    }
  }
  return cleanProfile({ ...source, extras }, dry.altitudeM, [dry.dryTemperatureK, dry.refractivity]);
}
