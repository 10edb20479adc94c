// `retrieve` with --part, --parts or --engine slurm.

import { fileError } from "../../base/errors.js";
import { asList } from "../../base/options.js";
import { choiceOf } from "../../io/reference/choice.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { LocalInputs } from "../fetch/local-inputs.js";
import { taskFlags } from "../fetch/task-flags.js";
import type { SizedFile } from "../shared/inputs.js";
import { parsePart } from "../shared/part-identity.js";
import type { RetrieveOptions, RetrieveResult } from "./options.js";
import { type Piece, PieceStore, piecesOf } from "./pieces.js";
import { addTally, type Retrieval, type Tally } from "./stream.js";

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

/** Makes the pieces that are missing, and counts them all into `total`. It gives each piece's own count. */
async function complete(pieces: Piece[], store: PieceStore, retrieval: Retrieval, total: Tally): Promise<Tally[]> {
  const { options } = retrieval;
  const files = pieces.reduce((sum, piece) => sum + piece.files.length, 0);
  const tallies: Tally[] = [];
  let before = 0;
  for (const piece of pieces) {
    const earlier = store.tallyOf(piece);
    for (const { file, cause } of earlier?.unreadable ?? []) {
      if (options.strict) throw fileError(file, cause);
      options.onWarning?.(`Skipped ${file}: ${cause}.`);
    }
    const onProgress: RetrieveOptions["onProgress"] = ({ stage, done }) =>
      options.onProgress?.({ stage, done: before + done, total: files });
    tallies.push(earlier ?? (await store.make(piece, { ...retrieval, options: { ...options, onProgress } })));
    addTally(total, tallies[tallies.length - 1]);
    before += piece.files.length;
  }
  return tallies;
}

export async function retrieveInParts(
  files: SizedFile[],
  folder: string,
  retrieval: Retrieval,
  total: Tally,
  write: (batches: AsyncIterable<Profile[]>) => Promise<void>,
  local: LocalInputs<"files" | "reference">,
): Promise<Outcome> {
  const { options } = retrieval;
  const part = options.part === undefined ? undefined : parsePart(options.part);
  const count = part?.count ?? options.parts ?? SLURM_PARTS;
  const all = piecesOf(files, count, retrieval);
  const pieces = part ? all.filter((_, index) => index % count === part.number - 1) : all;
  const store = new PieceStore(folder, retrieval);
  const done = pieces.map((piece) => store.tallyOf(piece) !== undefined);
  const parts = { folder, filesReused: pieces.reduce((sum, piece, i) => sum + (done[i] ? piece.files.length : 0), 0) };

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
    for (const piece of finished ? pieces : []) {
      const tally = store.tallyOf(piece);
      if (tally) addTally(total, tally);
    }
    return { written: finished, parts, slurm: { arrayJob, mergeJob, logs } };
  }

  const tallies = await complete(pieces, store, retrieval, total);
  if (part) return { written: false, parts };
  async function* merged(): AsyncGenerator<Profile[]> {
    for (const [index, piece] of pieces.entries()) yield* store.profilesOf(piece, tallies[index]);
  }
  await write(merged());
  store.keepOnly(pieces);
  return { written: true, parts };
}
