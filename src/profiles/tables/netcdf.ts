// Profile tables as a CF contiguous ragged array (CF 9.3.3).

import { damaged } from "../../containers/bytes.js";
import { readTimes } from "../../containers/cf-time.js";
import {
  type Dataset,
  numberAttribute,
  type OutputAttributes,
  type OutputVariable,
  requireVariable,
} from "../../containers/dataset.js";
import { checkFormatVersion } from "../../containers/definition-file.js";
import { type Netcdf4Data, Netcdf4Writer } from "../../containers/netcdf4-writer.js";
import { readSingles, readValues } from "../../containers/packing.js";
import { conversionOf, type Unit } from "../../containers/units.js";
import { VERSION } from "../../package.js";
import { QUANTITIES } from "../../physics/quantities.js";
import type { ProfileFormat } from "../format.js";
import { cleanProfile, type Occultation, type Profile } from "../profile.js";
import { joinedColumn, TABLE_FORMAT_VERSION, TABLE_VERSION_KEY } from "./table.js";

const LEVEL_VARIABLES: readonly string[] = ["altitude", ...QUANTITIES.map(({ name }) => name)];
const LEVEL_UNITS: readonly Unit[] = ["m", "K", "N-units", "hPa"];
const PROFILES_PER_READ = 256;

type Row = Occultation & { levels: number };

function levelVariables(): OutputVariable[] {
  const attributes: OutputAttributes[] = [
    { standard_name: "altitude", long_name: "altitude above mean sea level", units: "m", positive: "up", axis: "Z" },
    ...QUANTITIES.map(({ label, units, definition }) => ({
      long_name: label,
      units,
      comment: definition,
      coordinates: "time latitude longitude altitude",
      _FillValue: Float32Array.of(Number.NaN),
    })),
  ];
  return LEVEL_VARIABLES.map((name, i) => ({
    name,
    dimensions: ["obs"],
    attributes: attributes[i],
    data: new Float32Array(0),
  }));
}

function profileVariables(rows: Row[]): OutputVariable<Netcdf4Data>[] {
  const numbers = (get: (row: Row) => number): Float64Array => Float64Array.from(rows, get);
  const integers = (get: (row: Row) => number): Int32Array => Int32Array.from(rows, get);
  const coordinate = (name: string, units: string): OutputAttributes => ({
    standard_name: name,
    units,
    _FillValue: Number.NaN,
  });
  const columns: [string, Netcdf4Data, OutputAttributes][] = [
    ["profile_id", rows.map(({ id }) => id), { long_name: "profile", cf_role: "profile_id" }],
    [
      "time",
      numbers(({ timeMs }) => timeMs / 1000),
      { ...coordinate("time", "seconds since 1970-01-01 00:00:00"), calendar: "standard" },
    ],
    ["latitude", numbers(({ latitudeDeg }) => latitudeDeg), coordinate("latitude", "degrees_north")],
    ["longitude", numbers(({ longitudeDeg }) => longitudeDeg), coordinate("longitude", "degrees_east")],
    [
      "quality_flag",
      integers(({ qualityFlag }) => qualityFlag),
      {
        long_name: "quality flag",
        comment: "0: good. 1: rejected by its provider. Others: Gobiet (2005), tables 5.1 and 5.3.",
      },
    ],
    ["receiver", rows.map(({ receiver }) => receiver), { long_name: "receiving satellite" }],
    ["transmitter", rows.map(({ transmitter }) => transmitter), { long_name: "transmitting satellite" }],
    ["processing", rows.map(({ processing }) => processing), { long_name: "version of the provider's processing" }],
    ["simulated", integers(({ simulated }) => Number(simulated)), { long_name: "1 if simulated, 0 if measured" }],
    ["row_size", integers(({ levels }) => levels), { long_name: "number of levels", sample_dimension: "obs" }],
  ];
  return columns.map(([name, data, attributes]) => ({ name, dimensions: ["profile"], attributes, data }));
}

export async function writeNetcdfTable(path: string, batches: AsyncIterable<Profile[]>): Promise<void> {
  const writer = await Netcdf4Writer.create(path);
  try {
    writer.add({ dimensions: { obs: 0 }, unlimited: "obs", attributes: {}, variables: levelVariables() });
    const rows: Row[] = [];
    for await (const profiles of batches) {
      writer.append(Object.fromEntries(LEVEL_VARIABLES.map((name, i) => [name, joinedColumn(profiles, i)])));
      for (const { altitudeM, values: _, ...occultation } of profiles)
        rows.push({ ...occultation, levels: altitudeM.length });
    }
    const attributes = {
      Conventions: "CF-1.8",
      featureType: "profile",
      title: `${rows.some(({ simulated }) => simulated) ? "Simulated radio" : "Radio"}-occultation profiles`,
      source: `champclim ${VERSION}`,
      [TABLE_VERSION_KEY]: Int32Array.of(TABLE_FORMAT_VERSION),
    };
    writer.add({ dimensions: { profile: rows.length }, attributes, variables: profileVariables(rows) });
  } finally {
    writer.close();
  }
}

async function readRows(dataset: Dataset): Promise<Row[]> {
  const [ids, receivers, transmitters, processings] = await Promise.all(
    ["profile_id", "receiver", "transmitter", "processing"].map((name) => requireVariable(dataset, name).readText()),
  );
  const [latitudes, longitudes, flags, simulated, sizes] = await Promise.all(
    ["latitude", "longitude", "quality_flag", "simulated", "row_size"].map((name) =>
      readValues(requireVariable(dataset, name, ["profile"])),
    ),
  );
  return Array.from(await readTimes(requireVariable(dataset, "time", ["profile"])), (timeMs, i) => ({
    id: ids[i],
    timeMs,
    latitudeDeg: latitudes[i],
    longitudeDeg: longitudes[i],
    qualityFlag: flags[i] || 0,
    receiver: receivers[i],
    transmitter: transmitters[i],
    processing: processings[i],
    simulated: simulated[i] === 1,
    levels: sizes[i],
  }));
}

const levelsIn = (rows: Row[]): number => rows.reduce((sum, { levels }) => sum + levels, 0);

export const NETCDF_TABLE: ProfileFormat = {
  name: "champclim profile table",

  recognises: (dataset: Dataset): boolean => dataset.attributes[TABLE_VERSION_KEY] !== undefined,

  async *read(dataset: Dataset): AsyncGenerator<Profile> {
    checkFormatVersion(numberAttribute(dataset, TABLE_VERSION_KEY), TABLE_FORMAT_VERSION);
    const rows = await readRows(dataset);
    const variables = LEVEL_VARIABLES.map((name) => requireVariable(dataset, name, ["obs"]));
    if (levelsIn(rows) !== variables[0].shape[0] || rows.some(({ levels }) => levels < 0)) {
      throw damaged("row_size does not add up to the number of levels");
    }
    for (let first = 0, start = 0; first < rows.length; first += PROFILES_PER_READ) {
      const group = rows.slice(first, first + PROFILES_PER_READ);
      const slab = { start: [start], count: [levelsIn(group)] };
      start += slab.count[0];
      const columns = await Promise.all(
        variables.map((variable, i) => readSingles(variable, conversionOf(variable, LEVEL_UNITS[i]), slab)),
      );
      let offset = 0;
      for (const { levels, ...occultation } of group) {
        const [altitudeM, ...values] = columns.map((column) => column.subarray(offset, offset + levels));
        offset += levels;
        yield cleanProfile(occultation, altitudeM, values);
      }
    }
  },
};
