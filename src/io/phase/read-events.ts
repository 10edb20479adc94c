import { basename } from "node:path";
import { ContentError } from "../../base/errors.js";
import type { Bending } from "../../science/profiles/profile.js";
import { type BendingEvent, GIVE_RETRIEVABLE, type PhaseEvent } from "../../science/retrieval/event.js";
import type { ByteSource } from "../containers/bytes.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { type InputFile, type PlainReading, readPlainProfiles } from "../profiles/read-files.js";
import { phaseFormatOf } from "./phase-files.js";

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
): Promise<PlainReading<T>> {
  const signature = signatureOf(source);
  if (signature === "netcdf3" || signature === "netcdf4") {
    const dataset = await openNetcdf(source);
    try {
      const format = phaseFormatOf(dataset);
      if (format) {
        const items = [convert(await format.read(dataset, basename(file.path)))];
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
  });
  // A BUFR message with every angle missing is a failed occultation, not the wrong kind of file.
  if (usable || signature === "bufr") return reading;
  throw new ContentError(`it holds neither excess phase nor bending angles. ${GIVE_RETRIEVABLE}`);
}
