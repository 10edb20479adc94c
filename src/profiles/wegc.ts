import { readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, requireVariable, textAttribute } from "../containers/dataset.js";
import { readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";
import { DRY_AIR_J_PER_KG_K } from "../physics/constants.js";
import { isPossibleHumidity, isPossibleTemperature, MoistColumn, virtualFactor } from "../physics/moist-air.js";
import { isoTime } from "../physics/time.js";
import type { ProfileFormat } from "./format.js";
import { ascendingOrder, cleanProfile, FLAG_REJECTED_BY_PROVIDER, type Occultation, type Profile } from "./profile.js";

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
async function dryReader(dataset: Dataset, altitudeM: Float64Array): Promise<Reader> {
  const fields = [
    await optionalField(dataset, "dry_temperature", "K"),
    await readField(dataset, "refractivity", "N-units"),
    await optionalField(dataset, "dry_pressure", "hPa"),
  ];
  return (event, occultation) =>
    cleanProfile(
      occultation,
      altitudeM,
      fields.map((field) => field?.(event)),
    );
}

/** For files that hold the physical state: temperature, humidity, and pressure or density. */
async function moistReader(dataset: Dataset, altitudeM: Float64Array): Promise<Reader> {
  const temperature = await readField(dataset, "temperature", "K");
  const humidity = await readField(dataset, "specific_humidity", "kg/kg");
  const pressure = await optionalField(dataset, "pressure", "hPa");
  const pressureOrDensity = pressure ?? (await readField(dataset, "density", "kg/m3"));
  const downward = ascendingOrder(altitudeM).reverse();
  const column = new MoistColumn(downward.length);

  return (event, occultation) => {
    const [t, q, third] = [temperature(event), humidity(event), pressureOrDensity(event)];
    const heights: number[] = [];
    let impossible = 0;
    // The air is dry above the top of the humidity. An event with no humidity at all yields nothing.
    const humidTop = downward.findIndex((k) => !Number.isNaN(q[k]));
    for (const k of downward.slice(0, Math.max(0, humidTop))) q[k] = 0;
    for (const k of downward) {
      const p = pressure ? third[k] : (third[k] * DRY_AIR_J_PER_KG_K * t[k] * virtualFactor(q[k])) / 100;
      if (isPossibleTemperature(t[k]) && isPossibleHumidity(q[k]) && p > 0 && p < 1200) {
        column.pressureHPa[heights.length] = p;
        column.temperatureK[heights.length] = t[k];
        column.humidity[heights.length] = q[k];
        heights.push(altitudeM[k]);
      } else if (!Number.isNaN(t[k] + q[k] + p)) impossible++;
    }
    column.deriveDry(heights.length);
    const profile = cleanProfile(occultation, heights, [
      column.dryTemperatureK,
      column.refractivity,
      column.dryPressureHPa,
    ]);
    return { ...profile, impossibleValues: profile.impossibleValues + impossible };
  };
}

/** The Wegener Center's daily level 2 files: one receiver's events, on common altitudes. They name no transmitter. */
export const WEGC: ProfileFormat = {
  name: "WEGC daily level 2",

  recognises: (dataset: Dataset): boolean =>
    [...dataset.variables.values()].some(({ dimensions }) => dimensions.join() === "n_event,altitude"),

  async *read(dataset: Dataset): AsyncGenerator<Profile> {
    const perEvent = (name: string): Promise<Float64Array> => readValues(requireVariable(dataset, name, ["n_event"]));
    const times = await readTimes(requireVariable(dataset, "time", ["n_event"]));
    const [latitudes, longitudes, flags] = await Promise.all(["latitude", "longitude", "qc_total"].map(perEvent));
    const altitude = requireVariable(dataset, "altitude", ["altitude"]);
    const altitudeM = await readValues(altitude, conversionOf(altitude, "m"));
    const has = (name: string): boolean => dataset.variables.has(name);
    const dry = has("refractivity") && (has("dry_temperature") || has("dry_pressure") || !has("specific_humidity"));
    const read = await (dry ? dryReader : moistReader)(dataset, altitudeM);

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
        simulated: isSimulated(dataset),
      });
    }
  },
};
