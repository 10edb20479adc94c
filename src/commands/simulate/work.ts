// The part of `simulate` that runs in threads.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { writeClassic } from "../../io/containers/netcdf/classic-writer.js";
import { atmPhs } from "../../io/simulated/atmphs-file.js";
import { cleanProfile, type Profile } from "../../science/profiles/profile.js";
import { trueProfile } from "../../science/simulation/air.js";
import { propagate } from "../../science/simulation/forward.js";
import type { Mission } from "../../science/simulation/missions.js";
import { randomFor, type SimulatedEvent } from "../../science/simulation/occultations.js";
import { RECEIVERS, type ReceiverName, received } from "../../science/simulation/receivers.js";
import { airOf, type Scenario } from "../../science/simulation/scenario.js";
import { dayStamp } from "../../science/simulation/stamps.js";

const TRUTH_TOP_M = 60_000;

export interface PhaseRequest {
  folder: string;
  mission: Mission;
  scenarios: Scenario[];
  f107?: number;
  receiver: ReceiverName;
  seed: number;
  /** Global attributes that say how the files were simulated. */
  settings: Record<string, string>;
}

export type Outcome = { event: SimulatedEvent; truth: Profile } | "outside the model" | "no ray";

export function writePhaseFiles({
  folder,
  mission,
  scenarios,
  f107,
  receiver,
  seed,
  settings,
}: PhaseRequest): Outcome[] {
  return scenarios.map((scenario) => {
    const { event } = scenario;
    const air = airOf(scenario);
    if (!air) return "outside the model";
    const clean = propagate(mission, event, { ...air, f107 });
    if (!clean) return "no ray";
    const record = received(clean, RECEIVERS[receiver], randomFor(event, seed, "receiver"));
    const day = join(folder, dayStamp(event.timeMs));
    mkdirSync(day, { recursive: true });
    writeClassic(join(day, `atmPhs_${record.id}_simulated_nc`), atmPhs(event, record, RECEIVERS[receiver], settings));
    const { altitudeM, dryTemperatureK, refractivity, dryPressureHPa } = trueProfile(air.air, event.latitudeDeg);
    const truth = cleanProfile(
      { ...event, id: record.id, qualityFlag: 0, processing: "truth", simulated: true },
      altitudeM.filter((z) => z <= TRUTH_TOP_M),
      [dryTemperatureK, refractivity, dryPressureHPa],
    );
    return { event, truth };
  });
}
