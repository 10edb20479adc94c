import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, ChampclimError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";
import { isoTime } from "../../base/time.js";
import { counted } from "../../base/words.js";
import { fileStamp } from "../../io/simulated/cdaac-names.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import { withPool } from "../../runtime/threads/pool.js";
import type { Profile } from "../../science/profiles/profile.js";
import { loadMission } from "../../science/simulation/missions.js";
import type { SimulatedEvent } from "../../science/simulation/occultations.js";
import { simulatedCsv } from "../shared/result-csv.js";
import {
  describeIonosphere,
  FORWARD_OPTIONS,
  type ForwardOptions,
  onePeriod,
  receiverOption,
  solarFlux,
  wholeOption,
} from "./settings.js";
import { WORK } from "./threads.js";

/** By default: CHAMP's orbit on 1 July 2003, F10.7 = 140 and a GRAS-like receiver. */
export interface SimulateOptions extends JobOptions, ForwardOptions {
  /** The default is `champclim-simulation`. An earlier simulation in it is replaced. */
  out?: string;
  /** So many occultations are drawn from the period. The default is the mission's yield of them all. */
  events?: number;
  /** Lets the neutral air change along the ray. Otherwise it is the event's own column all round. */
  gradients?: boolean;
  /** Of the table of true profiles. The default is `csv`. */
  truthFormat?: "csv" | "nc" | "arrow";
  /** Lists the occultations, and traces no ray. */
  geometryOnly?: boolean;
}

const SIMULATE_OPTIONS: OptionNames<SimulateOptions> = {
  ...JOB_OPTIONS,
  ...FORWARD_OPTIONS,
  out: true,
  events: true,
  gradients: true,
  truthFormat: true,
  geometryOnly: true,
};

export interface SimulateResult {
  /** The number of occultations that were written. */
  events: number;
  /** The number that the model does not hold, or through which no ray could be followed. */
  leftOut: number;
  /** The paths of the list of occultations, the folder of atmPhs files and the table of true profiles. */
  list: string;
  phase?: string;
  truth?: string;
}

function eventList(events: readonly SimulatedEvent[]): string {
  return simulatedCsv(
    "profile,time,latitude,longitude,receiver,transmitter,direction,local_time_h,azimuth_deg,off_axis_deg".split(","),
    events.map((event) => [
      fileStamp(event),
      isoTime(event.timeMs),
      event.latitudeDeg,
      event.longitudeDeg,
      event.receiver,
      event.transmitter,
      event.direction,
      event.localTimeH,
      event.azimuthDeg,
      event.offAxisDeg,
    ]),
  );
}

/** Simulates occultations from the orbits on, and writes them as atmPhs files beside their true profiles. */
export async function simulate(options: SimulateOptions = {}): Promise<SimulateResult> {
  checkOptions("simulate", options, SIMULATE_OPTIONS);
  const { out = "champclim-simulation", gradients = false, truthFormat = "csv" } = options;
  const mission = loadMission(options.mission ?? "champ");
  const period = onePeriod(options.period ?? "2003-07-01/2003-07-02");
  const [f107, receiver] = [solarFlux(options.f107 ?? 140), receiverOption(options.receiver ?? "gras")];
  const seed = wholeOption("--seed", options.seed ?? 1, 0);
  if (options.events !== undefined) wholeOption("--events", options.events, 1);
  if (!["csv", "nc", "arrow"].includes(truthFormat)) {
    throw new ChampclimError("usage", `--truth-format is ${truthFormat}. Use csv, nc or arrow.`);
  }
  const [{ chooseEvents, describeAtmosphere, openModel, overScenarios }, { writeTable }] = await Promise.all([
    import("./scenarios.js"),
    import("../../io/profiles/tables/write.js"),
  ]);
  const events = chooseEvents(mission, period, seed, options.events);
  const names = { list: "events.csv", phase: "phase", truth: `truth.${truthFormat}` };

  return withOwnedFolder(out, "simulate", (staging) =>
    withPool(options, async (pool): Promise<SimulateResult> => {
      const listPath = staging.pathFor(names.list);
      if (options.geometryOnly) {
        writeFileSync(listPath, eventList(events));
        return { events: events.length, leftOut: 0, list: join(out, names.list) };
      }
      const folder = staging.pathFor(names.phase);
      const model = options.atmosphere === undefined ? undefined : await openModel(options.atmosphere, pool, options);
      const settings = {
        simulated_atmosphere: `${describeAtmosphere(model)}, ${gradients ? "with" : "without"} gradients along the ray`,
        simulated_ionosphere: describeIonosphere(f107),
        simulated_receiver: `${receiver}, seed ${seed}`,
      };
      const { writePhaseFiles } = pool.module(WORK);
      const written: SimulatedEvent[] = [];
      const lost = new Map<string, number>();
      async function* truths(): AsyncGenerator<Profile[]> {
        for await (const outcomes of overScenarios({ mission, events, gradients, model }, pool, options, (scenarios) =>
          writePhaseFiles({ folder, mission, scenarios, f107, receiver, seed, settings }),
        )) {
          for (const outcome of outcomes) {
            if (typeof outcome === "string") lost.set(outcome, (lost.get(outcome) ?? 0) + 1);
            else written.push(outcome.event);
          }
          yield outcomes.flatMap((outcome) => (typeof outcome === "string" ? [] : outcome.truth));
        }
        const reasons = [...lost].map(([reason, count]) => `${counted(count, "occultation")}: ${reason}`).join("; ");
        if (written.length === 0) throw new ChampclimError("input", `Nothing could be simulated (${reasons}).`);
        if (reasons) options.onWarning?.(`Left out ${reasons}.`);
      }
      await writeTable(staging.pathFor(names.truth), truths());
      writeFileSync(listPath, eventList(written));
      return {
        events: written.length,
        leftOut: events.length - written.length,
        list: join(out, names.list),
        phase: join(out, names.phase),
        truth: join(out, names.truth),
      };
    }),
  ).catch((error: unknown) => {
    options.signal?.throwIfAborted();
    throw blame(out, error, "output");
  });
}
