// `retrieve` with --part, --parts or --engine slurm.

import { fileError } from "../../base/errors.js";
import { asList } from "../../base/options.js";
import { choiceOf } from "../../io/reference/choice.js";
import type { Profile } from "../../science/profiles/profile.js";
import { taskFlags } from "../fetch/task-flags.js";
import { parsePart } from "../shared/part-identity.js";
import { type Checkpoint, CheckpointStore, checkpointsOf } from "./checkpoints.js";
import type { RetrieveInputs } from "./inputs.js";
import type { RetrieveOptions, RetrieveResult } from "./options.js";
import type { Retrieval } from "./stream.js";
import { addTally, type Tally } from "./tally.js";

const SLURM_PARTS = 16;

type Outcome = Pick<RetrieveResult, "written" | "parts" | "slurm">;

/** The command line that does the same job, for the tasks on the cluster. */
function argumentsOf(options: RetrieveOptions, more: string[]): string[] {
  const { out, scheme, reference, background, mission, ionosphere, moist, strictQc, strict, jobs } = options;
  const flags = {
    out,
    scheme,
    reference,
    period: options.period,
    background,
    mission,
    ionosphere,
    optics: options.optics,
    transmitterFrame: options.transmitterFrame,
    inertialFrame: options.inertialFrame,
    uncertainty: options.uncertainty,
    noUncertainty: options.uncertainty === false,
    moist,
    strictQc,
    strict,
    jobs,
    ...choiceOf(options),
  };
  const spelled = Object.entries(flags).flatMap(([key, value]) => {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (typeof value === "boolean") return value ? [flag] : [];
    return [value ?? []].flat().map((item) => `${flag}=${item}`);
  });
  return ["retrieve", ...spelled, ...more, "--", ...asList(options.files)];
}

/** Makes the checkpoints that are missing, and counts them all into `total`. It gives each checkpoint's own count. */
async function complete(
  checkpoints: Checkpoint[],
  store: CheckpointStore,
  retrieval: Retrieval,
  total: Tally,
): Promise<Tally[]> {
  const { options } = retrieval;
  const files = checkpoints.reduce((sum, checkpoint) => sum + checkpoint.files.length, 0);
  const tallies: Tally[] = [];
  let before = 0;
  for (const checkpoint of checkpoints) {
    const earlier = store.tallyOf(checkpoint);
    for (const { file, cause } of earlier?.unreadable ?? []) {
      if (options.strict) throw fileError(file, cause);
      options.onWarning?.(`Skipped ${file}: ${cause}.`);
    }
    const onProgress: RetrieveOptions["onProgress"] = ({ stage, done }) =>
      options.onProgress?.({ stage, done: before + done, total: files });
    tallies.push(earlier ?? (await store.make(checkpoint, { ...retrieval, options: { ...options, onProgress } })));
    addTally(total, tallies[tallies.length - 1]);
    before += checkpoint.files.length;
  }
  return tallies;
}

export async function retrieveInParts(
  { files, partsFolder: folder, local }: RetrieveInputs,
  retrieval: Retrieval,
  total: Tally,
  write: (batches: AsyncIterable<Profile[]>) => Promise<void>,
): Promise<Outcome> {
  const { options } = retrieval;
  const part = options.part === undefined ? undefined : parsePart(options.part);
  const count = part?.count ?? options.parts ?? SLURM_PARTS;
  const all = checkpointsOf(files, count, retrieval);
  const checkpoints = part ? all.filter((_, index) => index % count === part.number - 1) : all;
  const store = new CheckpointStore(folder, retrieval);
  const done = checkpoints.map((checkpoint) => store.tallyOf(checkpoint) !== undefined);
  const parts = {
    folder,
    filesReused: checkpoints.reduce((sum, checkpoint, i) => sum + (done[i] ? checkpoint.files.length : 0), 0),
  };

  if (options.engine === "slurm") {
    const { runOnSlurm } = await import("../../runtime/slurm/slurm.js");
    const missing = [...new Set(done.flatMap((isDone, index) => (isDone ? [] : (index % count) + 1)))].sort(
      (a, b) => a - b,
    );
    const tasks = missing.map((number) => ({
      part: number,
      args: argumentsOf(options, [`--part=${number}/${count}`, ...taskFlags(local, options)]),
    }));
    const merge = argumentsOf(options, [`--parts=${count}`, ...taskFlags(local, options)]);
    const { finished, arrayJob, mergeJob, logs } = await runOnSlurm({
      ...options,
      name: "retrieve",
      folder,
      tasks,
      merge,
    });
    for (const checkpoint of finished ? checkpoints : []) {
      const tally = store.tallyOf(checkpoint);
      if (tally) addTally(total, tally);
    }
    return { written: finished, parts, slurm: { arrayJob, mergeJob, logs } };
  }

  const tallies = await complete(checkpoints, store, retrieval, total);
  if (part) return { written: false, parts };
  async function* merged(): AsyncGenerator<Profile[]> {
    for (const [index, checkpoint] of checkpoints.entries()) yield* store.profilesOf(checkpoint, tallies[index]);
  }
  await write(merged());
  store.keepOnly(checkpoints);
  return { written: true, parts };
}
