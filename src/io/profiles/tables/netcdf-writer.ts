// Profile tables as a CF contiguous ragged array (CF 9.3.3). Bending angles are a second such array.

import { QUANTITIES } from "../../../science/physics/quantities.js";
import { EXTRAS } from "../../../science/profiles/details.js";
import type { Occultation, Profile } from "../../../science/profiles/profile.js";
import type { OutputAttributes, OutputVariable } from "../../containers/dataset.js";
import { type Netcdf4Data, Netcdf4Writer } from "../../containers/netcdf/netcdf4-writer.js";
import { VERSION } from "../../package.js";
import {
  joined,
  levelColumnsOf,
  rayCountOf,
  TABLE_FORMAT_VERSION,
  TABLE_VERSION_KEY,
  type TableContent,
} from "./table.js";

type Row = Occultation & Pick<Profile, "diagnostics"> & Record<"levels" | "rays" | "radiusM" | "undulationM", number>;

function rowOf(profile: Profile): Row {
  const { altitudeM, values: _, extras: __, bending, ...rest } = profile;
  const [radiusM, undulationM] = [bending?.curvatureRadiusM ?? Number.NaN, bending?.undulationM ?? Number.NaN];
  return { ...rest, levels: altitudeM.length, rays: rayCountOf(profile), radiusM, undulationM };
}

function levelVariables({ extras }: TableContent): OutputVariable[] {
  const data = { coordinates: "time latitude longitude altitude", _FillValue: Float32Array.of(Number.NaN) };
  const columns: [string, OutputAttributes][] = [
    [
      "altitude",
      { standard_name: "altitude", long_name: "altitude above mean sea level", units: "m", positive: "up", axis: "Z" },
    ],
  ];
  for (const { name, label, units, definition } of QUANTITIES) {
    columns.push([name, { long_name: label, units, comment: definition, ...data }]);
  }
  for (const { column, variable, label, units } of EXTRAS) {
    if (extras.includes(column)) columns.push([variable, { long_name: label, units, ...data }]);
  }
  return columns.map(([name, attributes]) => ({ name, dimensions: ["obs"], attributes, data: new Float32Array(0) }));
}

function profileVariables(rows: Row[], { rays, diagnostics }: TableContent): OutputVariable<Netcdf4Data>[] {
  const numbers = (get: (row: Row) => number): Float64Array => Float64Array.from(rows, get);
  const integers = (get: (row: Row) => number): Int32Array => Int32Array.from(rows, get);
  const _FillValue = Number.NaN;
  const coordinate = (name: string, units: string): OutputAttributes => ({ standard_name: name, units, _FillValue });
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
        units: "1",
        comment: "0: good. 1: rejected by its provider. Others: Gobiet (2005), tables 5.1 and 5.3.",
      },
    ],
    ["receiver", rows.map(({ receiver }) => receiver), { long_name: "receiving satellite" }],
    ["transmitter", rows.map(({ transmitter }) => transmitter), { long_name: "transmitting satellite" }],
    ["processing", rows.map(({ processing }) => processing), { long_name: "version of the provider's processing" }],
    [
      "simulated",
      integers(({ simulated }) => Number(simulated)),
      { long_name: "1 if simulated, 0 if measured", units: "1" },
    ],
    ["direction", rows.map(({ direction }) => direction ?? ""), { long_name: "rising or setting, if known" }],
    ["centre", rows.map(({ centre }) => centre ?? ""), { long_name: "processing centre, if known" }],
    [
      "half",
      rows.map(({ half }) => half ?? ""),
      { long_name: "moist for the moist one of an occultation's two files" },
    ],
    [
      "row_size",
      integers(({ levels }) => levels),
      { long_name: "number of levels", units: "1", sample_dimension: "obs" },
    ],
  ];
  if (rays.length > 0) {
    const metres = (long_name: string): OutputAttributes => ({ long_name, units: "m", _FillValue });
    columns.push(
      [
        "ray_count",
        integers((row) => row.rays),
        { long_name: "number of bending angles along the dimension ray", units: "1" },
      ],
      ["curvature_radius", numbers(({ radiusM }) => radiusM), metres("radius of curvature of the ellipsoid")],
      ["undulation", numbers(({ undulationM }) => undulationM), metres("height of the geoid above the ellipsoid")],
    );
  }
  for (const name of diagnostics) {
    const long_name = name.replaceAll("_", " ");
    const units = /_(m|km|rad|K|hPa|Pa|s|percent)$/.exec(name)?.[1] ?? "1";
    columns.push([name, numbers((row) => row.diagnostics?.[name] ?? Number.NaN), { long_name, units, _FillValue }]);
  }
  return columns.map(([name, data, attributes]) => ({ name, dimensions: ["profile"], attributes, data }));
}

function writeRays(writer: Netcdf4Writer, { rays, batches }: TableContent): void {
  const variables = rays.map(({ variable, units, label }) => ({
    name: variable,
    dimensions: ["ray"],
    attributes: { long_name: label, units, _FillValue: Number.NaN },
    data: new Float64Array(0),
  }));
  writer.add({ dimensions: { ray: 0 }, unlimited: "ray", attributes: {}, variables });
  for (const profiles of batches()) {
    const columns = rays.map(({ member, variable }) => {
      const parts = profiles.map(({ bending }) => bending?.[member]);
      return [variable, joined(Float64Array, profiles.map(rayCountOf), parts)];
    });
    writer.append(Object.fromEntries(columns));
  }
}

export async function writeNetcdfTable(path: string, content: TableContent): Promise<void> {
  const writer = await Netcdf4Writer.create(path);
  try {
    const variables = levelVariables(content);
    writer.add({ dimensions: { obs: 0 }, unlimited: "obs", attributes: {}, variables });
    const rows: Row[] = [];
    for (const profiles of content.batches()) {
      const lengths = profiles.map(({ altitudeM }) => altitudeM.length);
      const columns = profiles.map((profile) => levelColumnsOf(profile, content.extras));
      const partsOf = (i: number): (Float32Array | undefined)[] => columns.map((all) => all[i]);
      writer.append(
        Object.fromEntries(variables.map(({ name }, i) => [name, joined(Float32Array, lengths, partsOf(i))])),
      );
      rows.push(...profiles.map(rowOf));
    }
    if (content.rays.length > 0) writeRays(writer, content);
    const attributes = {
      Conventions: "CF-1.8",
      featureType: "profile",
      title: `${rows.some(({ simulated }) => simulated) ? "Simulated radio" : "Radio"}-occultation profiles`,
      source: `champclim ${VERSION}`,
      [TABLE_VERSION_KEY]: Int32Array.of(TABLE_FORMAT_VERSION),
      ...Object.fromEntries(Object.entries(content.losses ?? {}).map(([name, count]) => [name, Int32Array.of(count)])),
    };
    writer.add({ dimensions: { profile: rows.length }, attributes, variables: profileVariables(rows, content) });
  } finally {
    writer.close();
  }
}
