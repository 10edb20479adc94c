import { K1_K_PER_HPA } from "../physics/constants.js";
import { hydrostaticDryPressureHPa } from "../physics/hydrostatic.js";
import { cleanProfile, isEmpty, type Profile } from "./profile.js";

/**
 * Derives the quantities that a profile lacks altogether: one from the other two by N = k1·p/T, or both pressure and
 * temperature from refractivity. Gaps in a quantity that the profile does have stay gaps.
 */
export function withDryQuantities(profile: Profile): Profile {
  if (!profile.values.some(isEmpty)) return profile;
  let [temperature, refractivity, pressure] = profile.values;
  const [noTemperature, noRefractivity, noPressure] = profile.values.map(isEmpty);
  if (noRefractivity) {
    refractivity = pressure.map((p, k) => (K1_K_PER_HPA * p) / temperature[k]);
  } else {
    if (noPressure) {
      pressure = noTemperature
        ? new Float32Array(hydrostaticDryPressureHPa(profile.altitudeM, refractivity, profile.latitudeDeg))
        : refractivity.map((n, k) => (n * temperature[k]) / K1_K_PER_HPA);
    }
    if (noTemperature) temperature = pressure.map((p, k) => (K1_K_PER_HPA * p) / refractivity[k]);
  }
  const derived = cleanProfile(profile, profile.altitudeM, [temperature, refractivity, pressure]);
  return { ...derived, impossibleValues: profile.impossibleValues + derived.impossibleValues };
}
