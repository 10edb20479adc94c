import { HOUR_MS, type TimeSpan, utcMs } from "../../base/time.js";
import { type AirColumn, airAlong, ERA5_LEVELS_HPA } from "../../science/simulation/atmosphere.js";
import { SIMULATED_ATTRIBUTES } from "../../science/simulation/planted.js";
import type { NumberArray, OutputAttributes, OutputVariable } from "../containers/dataset.js";
import { writeClassic } from "../containers/netcdf/classic-writer.js";

const STEP_MS = 6 * HOUR_MS;

/** Each with the range into which it is packed. */
const FIELDS: { name: string; key: keyof AirColumn; units: string; standardName: string; range: [number, number] }[] = [
  { name: "z", key: "geopotentialM2S2", units: "m**2 s**-2", standardName: "geopotential", range: [-5000, 505_000] },
  { name: "t", key: "temperatureK", units: "K", standardName: "air_temperature", range: [160, 320] },
  { name: "q", key: "humidity", units: "kg kg**-1", standardName: "specific_humidity", range: [0, 0.03] },
];
const PACKED = FIELDS.map((field) => {
  const [low, high] = field.range;
  return { ...field, scale: (high - low) / 65_532, offset: (high + low) / 2 };
});

export interface SimulatedReference extends TimeSpan {
  path: string;
  latitudeStepDeg: number;
  longitudeStepDeg: number;
}

function* records(
  { startMs, endMs }: TimeSpan,
  latitudes: Float32Array,
  longitudes: Float32Array,
): Generator<NumberArray[]> {
  const levels = ERA5_LEVELS_HPA.length;
  const plane = latitudes.length * longitudes.length;
  const arrays = PACKED.map(() => new Int16Array(levels * plane));
  for (let timeMs = startMs; timeMs < endMs; timeMs += STEP_MS) {
    for (const [row, latitudeDeg] of latitudes.entries()) {
      const airAt = airAlong(latitudeDeg, timeMs);
      for (const [column, longitudeDeg] of longitudes.entries()) {
        const air = airAt(longitudeDeg);
        for (const [f, { key, scale, offset }] of PACKED.entries()) {
          const [values, packed] = [air[key], arrays[f]];
          for (let k = 0; k < levels; k++) {
            packed[(levels - 1 - k) * plane + row * longitudes.length + column] = Math.round(
              (values[k] - offset) / scale,
            );
          }
        }
      }
    }
    yield [Int32Array.of((timeMs - utcMs(1900, 1, 1)) / HOUR_MS), ...arrays];
  }
}

/** Writes the simulated atmosphere every six hours, laid out as the Climate Data Store's packed NetCDF-3 files are. */
export function writeSimulatedReference(request: SimulatedReference): void {
  const { latitudeStepDeg, longitudeStepDeg } = request;
  const latitudes = Float32Array.from({ length: 180 / latitudeStepDeg + 1 }, (_, row) => 90 - row * latitudeStepDeg);
  const longitudes = Float32Array.from({ length: 360 / longitudeStepDeg }, (_, column) => column * longitudeStepDeg);
  const axis = (name: string, data: NumberArray, attributes: OutputAttributes): OutputVariable => ({
    name,
    dimensions: [name],
    attributes,
    data,
  });
  const fields = PACKED.map(({ name, units, standardName, scale, offset }) => ({
    name,
    dimensions: ["time", "level", "latitude", "longitude"],
    attributes: {
      scale_factor: scale,
      add_offset: offset,
      _FillValue: Int16Array.of(-32767),
      units,
      standard_name: standardName,
    },
    data: new Int16Array(0),
  }));
  const dataset = {
    dimensions: {
      longitude: longitudes.length,
      latitude: latitudes.length,
      level: ERA5_LEVELS_HPA.length,
      time: (request.endMs - request.startMs) / STEP_MS,
    },
    unlimited: "time",
    attributes: { Conventions: "CF-1.6", ...SIMULATED_ATTRIBUTES },
    variables: [
      axis("longitude", longitudes, { units: "degrees_east", long_name: "longitude" }),
      axis("latitude", latitudes, { units: "degrees_north", long_name: "latitude" }),
      axis("level", Int32Array.from(ERA5_LEVELS_HPA).reverse(), { units: "millibars", long_name: "pressure_level" }),
      axis("time", new Int32Array(0), {
        units: "hours since 1900-01-01 00:00:00.0",
        long_name: "time",
        calendar: "gregorian",
      }),
      ...fields,
    ],
  };
  writeClassic(request.path, dataset, records(request, latitudes, longitudes));
}
