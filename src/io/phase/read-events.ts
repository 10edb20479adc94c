import { basename } from "node:path";
import { ContentError } from "../../base/errors.js";
import type { Bending } from "../../science/profiles/profile.js";
import { type BendingEvent, GIVE_RETRIEVABLE, type PhaseEvent } from "../../science/retrieval/event.js";
import type { ByteSource } from "../containers/bytes.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { GIVE_KNOWN_FORMATS, NeedsRetrieval } from "../profiles/format.js";
import { type InputFile, type PlainReading, readPlainProfiles } from "../profiles/read-files.js";
import { readAws1, readAws2 } from "./aws.js";
import { readCdaac } from "./cdaac.js";
import type { PhaseChoices, PhaseReader } from "./reader.js";
import { readRopp } from "./ropp.js";

/** A file is in the first format whose variables it has. */
const PHASE_FORMATS: readonly { name: string; marks: string[]; read: PhaseReader }[] = [
  { name: "AWS calibratedPhase", marks: ["excessPhase"], read: readAws1 },
  { name: "AWS 2.0 level 1b", marks: ["excess_phase"], read: readAws2 },
  { name: "CDAAC conPhs", marks: ["exL1", "txmitLR"], read: readCdaac },
  { name: "CDAAC atmPhs", marks: ["exL1"], read: readCdaac },
  { name: "ROPP level 1a", marks: ["phase_L1"], read: readRopp },
];

const NO_BENDING: Bending = {
  impactParameterM: new Float64Array(0),
  angleRad: new Float64Array(0),
  curvatureRadiusM: Number.NaN,
  undulationM: Number.NaN,
};

/** The events of one plain file, keeping only what `convert` makes of each. */
export async function readEvents<T>(
  source: ByteSource,
  file: InputFile,
  convert: (event: PhaseEvent | BendingEvent) => T,
  choices: PhaseChoices = {},
): Promise<PlainReading<T>> {
  const signature = signatureOf(source);
  if (signature === "netcdf3" || signature === "netcdf4") {
    const dataset = await openNetcdf(source);
    try {
      const format = PHASE_FORMATS.find(({ marks }) => marks.every((name) => dataset.variables.has(name)));
      const events = (await format?.read(dataset, basename(file.path), choices)) ?? [];
      if (format && events.length > 0) {
        const items = events.map((event) => convert(event));
        return { items, format: `${format.name}, ${dataset.container}`, variables: [...dataset.variables.keys()] };
      }
    } finally {
      dataset.close();
    }
  }
  let usable = false;
  const reading = await readPlainProfiles(source, { ...file, everything: true }, (profile) => {
    usable ||= profile.bending !== undefined;
    return convert({ ...profile, bending: profile.bending ?? NO_BENDING });
  }).catch((error: unknown) => {
    // The readers of profiles advise formats that hold nothing to retrieve from.
    if (error instanceof ContentError) error.message = error.message.replace(GIVE_KNOWN_FORMATS, GIVE_RETRIEVABLE);
    if (!(error instanceof NeedsRetrieval)) throw error;
    const cause = "its excess phases or orbits are missing, or in a layout that is not read";
    throw new ContentError(`${cause}. ${GIVE_RETRIEVABLE}`, { cause: error });
  });
  // A BUFR message with every angle missing is a failed occultation, not the wrong kind of file.
  if (usable || signature === "bufr") return reading;
  throw new ContentError(`it holds neither excess phase nor bending angles. ${GIVE_RETRIEVABLE}`);
}
