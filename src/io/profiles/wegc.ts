import { isoTime } from "../../base/time.js";
import { DRY_AIR_J_PER_KG_K } from "../../science/physics/constants.js";
import { virtualFactor } from "../../science/physics/moist-air.js";
import { EXTRAS } from "../../science/profiles/details.js";
import { profileFromMoistState } from "../../science/profiles/moist-state.js";
import {
  cleanProfile,
  type ExtraColumn,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, requireVariable, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import type { ProfileFormat } from "./format.js";

/** The values of one event along the file's altitudes. */
type Field = (event: number) => Float64Array;

async function readField(dataset: Dataset, name: string, unit: Unit): Promise<Field> {
  const variable = requireVariable(dataset, name, ["n_event", "altitude"]);
  const values = await readValues(variable, conversionOf(variable, unit));
  const levels = variable.shape[1];
  return (event) => values.subarray(event * levels, (event + 1) * levels);
}

async function optionalField(dataset: Dataset, name: string, unit: Unit): Promise<Field | undefined> {
  return dataset.variables.has(name) ? readField(dataset, name, unit) : undefined;
}

type Reader = (event: number, occultation: Occultation) => Profile;

/** For files that hold refractivity, with or without the other dry quantities. */
async function dryReader(dataset: Dataset, altitudeM: Float64Array, everything: boolean): Promise<Reader> {
  const fields = [
    await optionalField(dataset, "dry_temperature", "K"),
    await readField(dataset, "refractivity", "N-units"),
    await optionalField(dataset, "dry_pressure", "hPa"),
  ];
  const extras: [ExtraColumn, Field | undefined][] = [];
  for (const { column, variable, unit } of everything ? EXTRAS : []) {
    extras.push([column, await optionalField(dataset, variable, unit)]);
  }
  return (event, occultation) =>
    cleanProfile(
      { ...occultation, extras: Object.fromEntries(extras.map(([column, field]) => [column, field?.(event)])) },
      altitudeM,
      fields.map((field) => field?.(event)),
    );
}

/** For files that hold the physical state: temperature, humidity, and pressure or density. */
async function moistReader(dataset: Dataset, altitudeM: Float64Array, everything: boolean): Promise<Reader> {
  const temperature = await readField(dataset, "temperature", "K");
  const humidity = await readField(dataset, "specific_humidity", "kg/kg");
  const pressure = await optionalField(dataset, "pressure", "hPa");
  const pressureOrDensity = pressure ?? (await readField(dataset, "density", "kg/m3"));
  const refractivity = await optionalField(dataset, "refractivity", "N-units");

  return (event, occultation) => {
    const [t, q, third] = [temperature(event), humidity(event), pressureOrDensity(event)];
    const p = pressure
      ? third
      : third.map((rho, k) => (rho * DRY_AIR_J_PER_KG_K * t[k] * virtualFactor(q[k] || 0)) / 100);
    const state = { temperatureK: t, humidity: q, pressureHPa: p, refractivity: refractivity?.(event) };
    return profileFromMoistState(occultation, altitudeM, state, everything);
  };
}

/** The Wegener Center's daily level 2 files: one receiver's events, on common altitudes. They name no transmitter. */
export const WEGC: ProfileFormat = {
  name: "WEGC daily level 2",

  recognises: (dataset: Dataset): boolean =>
    [...dataset.variables.values()].some(({ dimensions }) => dimensions.join() === "n_event,altitude"),

  async *read(dataset: Dataset, _: string, everything: boolean): AsyncGenerator<Profile> {
    const perEvent = (name: string): Promise<Float64Array> => readValues(requireVariable(dataset, name, ["n_event"]));
    const times = await readTimes(requireVariable(dataset, "time", ["n_event"]));
    const [latitudes, longitudes, flags] = await Promise.all(["latitude", "longitude", "qc_total"].map(perEvent));
    const altitude = requireVariable(dataset, "altitude", ["altitude"]);
    const altitudeM = await readValues(altitude, conversionOf(altitude, "m"));
    const has = (name: string): boolean => dataset.variables.has(name);
    const dry = has("refractivity") && (has("dry_temperature") || has("dry_pressure") || !has("specific_humidity"));
    const read = await (dry ? dryReader : moistReader)(dataset, altitudeM, everything);

    const receiver = textAttribute(dataset, "receiver_id");
    for (const [event, timeMs] of times.entries()) {
      yield read(event, {
        id: `${receiver || "WEGC"}.${Number.isNaN(timeMs) ? event : isoTime(timeMs)}`,
        timeMs,
        latitudeDeg: latitudes[event],
        longitudeDeg: longitudes[event],
        qualityFlag: flags[event] === 0 ? 0 : FLAG_REJECTED_BY_PROVIDER,
        receiver,
        transmitter: "",
        processing: textAttribute(dataset, "processor_id"),
        centre: textAttribute(dataset, "processing_center") || "WEGC",
        simulated: isSimulated(dataset),
      });
    }
  },
};
