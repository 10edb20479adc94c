import { checkFormatVersion } from "../../../base/format-version.js";
import { extrasToRead } from "../../../science/profiles/details.js";
import { cleanProfile, type Details, type Occultation, type Profile } from "../../../science/profiles/profile.js";
import { damaged } from "../../containers/bytes.js";
import { readTimes } from "../../containers/cf-time.js";
import { type Dataset, numberAttribute, requireVariable, type Slab } from "../../containers/dataset.js";
import { readSingles, readValues } from "../../containers/packing.js";
import { conversionOf, type Unit } from "../../containers/units.js";
import type { ProfileFormat } from "../format.js";
import {
  bendingFrom,
  directionOf,
  flagOf,
  halfOf,
  isDiagnosticName,
  RAY_COLUMNS,
  TABLE_FORMAT_VERSION,
  TABLE_VERSION_KEY,
} from "./table.js";

const LEVEL_VARIABLES: readonly { variable: string; unit: Unit }[] = [
  { variable: "altitude", unit: "m" },
  { variable: "dry_temperature", unit: "K" },
  { variable: "refractivity", unit: "N-units" },
  { variable: "dry_pressure", unit: "hPa" },
];
const PROFILES_PER_READ = 256;

function perProfile(dataset: Dataset, name: string): Promise<Float64Array> {
  return readValues(requireVariable(dataset, name, ["profile"]));
}

async function readOccultations(dataset: Dataset): Promise<Occultation[]> {
  const times = await readTimes(requireVariable(dataset, "time", ["profile"]));
  const texts = async (name: string): Promise<string[]> => {
    const values = await requireVariable(dataset, name).readText();
    if (values.length !== times.length) throw damaged(`${name} does not have one value for each profile`);
    return values;
  };
  const [ids, receivers, transmitters, processings] = await Promise.all(
    ["profile_id", "receiver", "transmitter", "processing"].map(texts),
  );
  const [directions, centres, halves] = await Promise.all(
    ["direction", "centre", "half"].map((name) => (dataset.variables.has(name) ? texts(name) : [])),
  );
  const [latitudes, longitudes, flags, simulated] = await Promise.all(
    ["latitude", "longitude", "quality_flag", "simulated"].map((name) => perProfile(dataset, name)),
  );
  return Array.from(times, (timeMs, i) => ({
    id: ids[i],
    timeMs,
    latitudeDeg: latitudes[i],
    longitudeDeg: longitudes[i],
    qualityFlag: flagOf(flags[i]),
    receiver: receivers[i],
    transmitter: transmitters[i],
    processing: processings[i],
    centre: centres[i],
    half: halfOf(halves[i] ?? ""),
    simulated: simulated[i] === 1,
    direction: directionOf(directions[i] ?? ""),
  }));
}

/** Where each profile lies along a ragged dimension. */
class Ragged {
  private constructor(private readonly offsets: Float64Array) {}

  static async read(dataset: Dataset, counter: string, along: string, dimension: string): Promise<Ragged> {
    const counts = await perProfile(dataset, counter);
    const offsets = new Float64Array(counts.length + 1);
    for (const [i, count] of counts.entries()) offsets[i + 1] = offsets[i] + count;
    const [size] = requireVariable(dataset, along, [dimension]).shape;
    if (offsets[counts.length] !== size || !counts.every((count) => count >= 0 && Number.isInteger(count))) {
      throw damaged(`${counter} does not add up to the length of ${dimension}`);
    }
    return new Ragged(offsets);
  }

  slab(first: number, end: number): Slab {
    return { start: [this.offsets[first]], count: [this.offsets[end] - this.offsets[first]] };
  }

  /** The part of one profile, in values that were read from profile `first` on. */
  part<Values extends Float32Array | Float64Array>(values: Values, first: number, row: number): Values {
    const { offsets } = this;
    return values.subarray(offsets[row] - offsets[first], offsets[row + 1] - offsets[first]) as Values;
  }
}

type DetailsReader = (first: number, end: number) => Promise<(row: number) => Details>;

async function detailsReader(
  dataset: Dataset,
  levels: Ragged,
  everything: boolean,
): Promise<DetailsReader | undefined> {
  const has = (name: string): boolean => dataset.variables.has(name);
  const wanted = extrasToRead(everything).filter(({ variable }) => has(variable));
  if (!everything && wanted.length === 0) return undefined;
  const diagnostics: [string, Float64Array][] = [];
  for (const { name, type, dimensions } of dataset.variables.values()) {
    if (everything && type.startsWith("float") && dimensions.join() === "profile" && isDiagnosticName(name)) {
      diagnostics.push([name, await perProfile(dataset, name)]);
    }
  }
  const rays =
    everything && has("ray_count") ? await Ragged.read(dataset, "ray_count", "impact_parameter", "ray") : undefined;
  const [radii, undulations] = await Promise.all(
    (rays ? ["curvature_radius", "undulation"] : []).map((name) => perProfile(dataset, name)),
  );
  return async (first, end) => {
    const extras: [string, Float32Array][] = [];
    for (const { column, variable, unit } of wanted) {
      extras.push([column, await readLevels(dataset, variable, unit, levels.slab(first, end))]);
    }
    const angles: (Float64Array | undefined)[] = [];
    for (const { variable } of RAY_COLUMNS) {
      const stored = rays && has(variable) ? requireVariable(dataset, variable, ["ray"]) : undefined;
      angles.push(stored && (await readValues(stored, undefined, rays?.slab(first, end))));
    }
    return (row) => ({
      extras: Object.fromEntries(extras.map(([column, values]) => [column, levels.part(values, first, row)])),
      bending:
        rays && bendingFrom((_, i) => angles[i] && rays.part(angles[i], first, row), radii[row], undulations[row]),
      diagnostics: Object.fromEntries(diagnostics.map(([name, values]) => [name, values[row]])),
    });
  };
}

async function readLevels(dataset: Dataset, name: string, unit: Unit, slab: Slab): Promise<Float32Array> {
  const variable = requireVariable(dataset, name, ["obs"]);
  return readSingles(variable, conversionOf(variable, unit), slab);
}

export const NETCDF_TABLE: ProfileFormat = {
  name: "champclim profile table",

  recognises: (dataset: Dataset): boolean => dataset.attributes[TABLE_VERSION_KEY] !== undefined,

  async *read(dataset: Dataset, _: string, everything: boolean): AsyncGenerator<Profile> {
    checkFormatVersion(numberAttribute(dataset, TABLE_VERSION_KEY), TABLE_FORMAT_VERSION);
    const occultations = await readOccultations(dataset);
    const levels = await Ragged.read(dataset, "row_size", "altitude", "obs");
    const readDetails = await detailsReader(dataset, levels, everything);
    for (let first = 0; first < occultations.length; first += PROFILES_PER_READ) {
      const end = Math.min(first + PROFILES_PER_READ, occultations.length);
      const columns = await Promise.all(
        LEVEL_VARIABLES.map(({ variable, unit }) => readLevels(dataset, variable, unit, levels.slab(first, end))),
      );
      const detailsOf = await readDetails?.(first, end);
      for (let row = first; row < end; row++) {
        const [altitudeM, ...values] = columns.map((column) => levels.part(column, first, row));
        yield cleanProfile({ ...occultations[row], ...detailsOf?.(row) }, altitudeM, values);
      }
    }
  },
};
