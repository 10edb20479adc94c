import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame } from "../../base/errors.js";
import { withOwnedFolder } from "../../runtime/staging/owned-folder.js";
import { withPool } from "../../runtime/threads/pool.js";
import { eventList } from "./event-list.js";
import { type SimulateOptions, type SimulateResult, simulationOf } from "./options.js";

export type { SimulateOptions, SimulateResult };

/** Simulates occultations from the orbits on, and writes them as atmPhs files beside their true profiles. */
export async function simulate(options: SimulateOptions = {}): Promise<SimulateResult> {
  const simulation = simulationOf(options);
  const { out, mission, period, seed, truthFormat } = simulation;
  const [list, phase, truth] = ["events.csv", "phase", `truth.${truthFormat}`];
  const [{ chooseEvents, openModel }, { traceAndWrite }] = await Promise.all([
    import("./scenarios.js"),
    import("./trace.js"),
  ]);

  // 1. Fly the orbits, and draw from the occultations that they give.
  const events = chooseEvents(mission, period, seed, options.events);

  return withOwnedFolder(out, "simulate", (staging) =>
    withPool(options, async (pool): Promise<SimulateResult> => {
      const listPath = staging.pathFor(list);
      if (options.geometryOnly) {
        writeFileSync(listPath, eventList(events));
        return { events: events.length, leftOut: 0, list: join(out, list) };
      }

      // 2. Take the air from a model, or else from the analytic atmosphere.
      const model = options.atmosphere === undefined ? undefined : await openModel(options.atmosphere, pool, options);

      // 3. Trace each occultation's rays, add the receiver's errors, and write its phases and its true profile.
      const paths = { folder: staging.pathFor(phase), truthPath: staging.pathFor(truth) };
      const written = await traceAndWrite({ ...simulation, ...paths, events, model }, pool, options);

      // 4. List those that gave a record.
      writeFileSync(listPath, eventList(written));
      const counts = { events: written.length, leftOut: events.length - written.length };
      return { ...counts, list: join(out, list), phase: join(out, phase), truth: join(out, truth) };
    }),
  ).catch((error: unknown) => {
    options.signal?.throwIfAborted();
    throw blame(out, error, "output");
  });
}
