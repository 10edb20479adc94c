// What `inspect` says of a file of model fields.
import { calendarOf } from "../containers/cf-time.js";
import { withDataset } from "../containers/open.js";
import { causeOf } from "../errors.js";
import { isoTime } from "../physics/time.js";
import { assembleCatalogue } from "./catalogue.js";
import { findFields } from "./fields.js";
import { describeMesh, meshOf } from "./mesh.js";

export interface ReferenceDescription {
  /** `other` is a dataset without model fields. */
  kind: "reference" | "other";
  format: string;
  simulated?: boolean;
  variables: string[];
  quantities?: string[];
  start?: string;
  end?: string;
  calendar?: string;
  steps?: number;
  grid?: string;
  levels?: number;
  /** In hPa. */
  levelRange?: [number, number];
  problems: string[];
}

/** Throws `NotADataset` for content that is no kind of dataset, and `ContentError` for one that cannot be read. */
export function describeReferenceFile(path: string): Promise<ReferenceDescription> {
  return withDataset(path, async (dataset) => {
    const fields = await findFields(path, dataset);
    const variables = [...dataset.variables.keys()];
    if (fields.length === 0) {
      const problems = ["It holds neither occultation profiles nor temperature, geopotential or humidity on levels."];
      return { kind: "other", format: dataset.container, variables, problems };
    }
    const [{ latitudesDeg, longitudesDeg, pressuresHPa, times, simulated }] = fields;
    const time = [...dataset.variables.values()].find(({ attributes }) => attributes.calendar !== undefined);
    const timesMs = times.map(({ timeMs }) => timeMs).sort((a, b) => a - b);
    let problems: string[];
    try {
      problems = assembleCatalogue(fields).warnings;
    } catch (error) {
      problems = [causeOf(error).replace(`${path}: `, "Alone it cannot serve: ")];
    }
    return {
      kind: "reference",
      format: `model fields on pressure levels, ${dataset.container}`,
      simulated,
      variables,
      quantities: fields.map(({ role }) => role),
      start: isoTime(timesMs[0]),
      end: isoTime(timesMs[timesMs.length - 1]),
      calendar: time ? calendarOf(time) : "standard",
      steps: times.length,
      grid: describeMesh(meshOf(latitudesDeg, longitudesDeg).mesh),
      levels: pressuresHPa.length,
      levelRange: [Math.min(...pressuresHPa), Math.max(...pressuresHPa)],
      problems,
    };
  });
}
