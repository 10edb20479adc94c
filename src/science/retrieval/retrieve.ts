// The CCRv2 chain of Gobiet (2005, table 5.4), in memory. Bad data ends as a flag, never as an error.
import { cleanProfile, FLAG_SUSPECT_HIGH_UP, type Profile, SUSPECT_ABOVE_M } from "../profiles/profile.js";
import { builtInLibrary, type Library } from "./background/library.js";
import { type Observation, type ObservingSettings, observe as observeAngles } from "./bending/observe.js";
import { type DryAir, dryAirOf } from "./dry-air.js";
import { angleUncertaintyRad, uncertaintyOf } from "./errors/propagation.js";
import type { BendingEvent, PhaseEvent, RefractivityProfile } from "./event.js";
import { FLAG_INCONSISTENT, FLAG_TOO_FEW_DATA, graver } from "./flags.js";
import { impactParametersFrom } from "./impact-grid.js";
import { initialise } from "./initialisation.js";
import { missionFor } from "./missions.js";
import { partsOf, SCHEME_DEFINITIONS, type Scheme } from "./schemes.js";
import { screened } from "./screening.js";

const DEFAULT_TOP_M = 60_000;
/** No air between these heights is outside these dry temperatures. */
const PLAUSIBLE = { lowM: 8000, highM: 35_000, leastK: 160, mostK: 310 };

export interface RetrievalSettings extends ObservingSettings {
  /** By default `igam-ecmwf` if there is a `background`, and `igam-msis` if not. */
  scheme?: Scheme;
  /** By default NRLMSISE-00. */
  library?: Library;
  /** The air at the event, from a model or known. It takes the place of the library's co-located profile. */
  background?: RefractivityProfile;
  /** The strict mode of section 5.3: a negative bending angle up to 65 km raises flag 2. */
  strict?: boolean;
  /** Adds the uncertainties and the background's share. By default only `modern` does. */
  uncertainty?: boolean;
  /** The highest level of the result: by default 60 km, and at most 120 km. */
  topM?: number;
}

function plausibilityFlag({ altitudeM, temperatureK }: DryAir): number {
  const { lowM, highM, leastK, mostK } = PLAUSIBLE;
  for (let k = 0; k < altitudeM.length && altitudeM[k] <= highM; k++) {
    if (altitudeM[k] < lowM || (temperatureK[k] > leastK && temperatureK[k] < mostK)) continue;
    return altitudeM[k] > SUSPECT_ABOVE_M ? FLAG_SUSPECT_HIGH_UP : FLAG_INCONSISTENT;
  }
  return 0;
}

/** The provider's version comes first, so that the newest of two copies is still known. */
function processingOf(provider: string, scheme: Scheme, background: string): string {
  return `${provider.replace(/\s*champclim .*/, "")} champclim ${scheme} with ${background}`.trim();
}

const schemeOf = ({ scheme, background }: RetrievalSettings): Scheme =>
  scheme ?? (background ? "igam-ecmwf" : "igam-msis");

/** The first half of the chain, with the scheme's optics and ionospheric correction unless the settings name others. */
export function observe(event: PhaseEvent | BendingEvent, settings: RetrievalSettings = {}): Observation {
  return observeAngles(event, { ...settings, ...partsOf(schemeOf(settings), settings) });
}

/** The second half of the chain: initialisation, the Abel transform and the hydrostatic integral. */
export function invert(observation: Observation, settings: RetrievalSettings = {}): Profile {
  const { angleRad: observedRad, curvatureRadiusM, undulationM, statedErrorRad, ...occultation } = observation;
  const { library = builtInLibrary(), mission = missionFor(observation.receiver), strict = false } = settings;
  const asked = schemeOf(settings);
  const scheme = SCHEME_DEFINITIONS[asked];
  // Cutting at a negative angle favours positive noise, and estimation has no need of it.
  const cutAtNegativeBending = mission.cutAtNegativeBending && scheme.weighting !== "estimation";
  const kept = screened(observedRad, { ...mission, cutAtNegativeBending }, strict);
  const found = graver(observation.qualityFlag, kept.flag);
  if (kept.flag === FLAG_TOO_FEW_DATA || found === FLAG_INCONSISTENT) {
    const processing = processingOf(observation.processing, asked, "no result");
    return cleanProfile({ ...occultation, processing, qualityFlag: found }, [], []);
  }

  const optimised = initialise(observation, kept, { scheme, mission, library, given: settings.background });
  const { background, observationErrorRad } = optimised;
  const flag = graver(found, optimised.flag);
  const extrapolated = scheme.weighting === "extrapolation";
  const seaLevelRadiusM = curvatureRadiusM + undulationM;
  const air = dryAirOf(
    optimised.angleRad,
    seaLevelRadiusM,
    observation.latitudeDeg,
    settings.topM ?? DEFAULT_TOP_M,
    observation.waveOptics?.detailRad,
  );
  const used = scheme.background === "reference" && !background.given ? "igam-msis" : asked;
  const source = `background ${background.given ? "from the reference under " : ""}${library.name}`;
  const optics = observation.waveOptics ? "wave optics and " : "";
  const processing = processingOf(observation.processing, used, optics + (extrapolated ? "no background" : source));
  const qualityFlag = air.altitudeM.length > 0 ? graver(flag, plausibilityFlag(air)) : FLAG_INCONSISTENT;
  const columns = [air.temperatureK, air.refractivity, air.pressureHPa];
  const first = kept.angleRad.findIndex((angle) => !Number.isNaN(angle));
  const impactParameterM = impactParametersFrom(first, seaLevelRadiusM);
  const errors = partsOf(asked, settings).uncertainty && air.altitudeM.length > 0 ? optimised.errors() : undefined;
  const uncertainty =
    errors && uncertaintyOf(air, { ...observation, seaLevelRadiusM }, optimised, background.angleRad, errors);
  const details = {
    extras: {
      dry_density_kg_m3: air.densityKgM3,
      geopotential_height_m: air.geopotentialHeightM,
      refractivity_uncertainty: uncertainty?.refractivity,
      dry_temperature_uncertainty_K: uncertainty?.dryTemperatureK,
      background_share: uncertainty?.backgroundShare,
    },
    bending: {
      impactParameterM,
      angleRad: observedRad.slice(first),
      optimisedRad: optimised.angleRad.slice(first),
      errorRad:
        errors && angleUncertaintyRad(observedRad, errors, observation.phaseNoise?.combination.lowest).slice(first),
      curvatureRadiusM,
      undulationM,
    },
    diagnostics: {
      observation_error_rad: observationErrorRad,
      background_half_weight_m: optimised.halfWeightM,
      background_scale: extrapolated ? Number.NaN : background.scale,
    },
  };
  return cleanProfile({ ...occultation, processing, qualityFlag, ...details }, air.altitudeM, columns);
}

/** Retrieves one profile, every 100 m above sea level. With too few or inconsistent data it has a flag and no levels. */
export function retrieveProfile(event: PhaseEvent | BendingEvent, settings: RetrievalSettings = {}): Profile {
  return invert(observe(event, settings), settings);
}
