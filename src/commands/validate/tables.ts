// The CSV files of `validate` and `evaluate`.

import { quotedCell } from "../../base/csv-cells.js";
import { isoTime } from "../../base/time.js";
import type { Feature, Section } from "../../science/validation/evaluation.js";
import { distanceKm, type Place } from "../../science/validation/place-index.js";
import type { Validation } from "../../science/validation/validation.js";

type Cell = string | number | boolean;
type Named = Place & { id: string };

/** A model gives no `theirs`. */
export interface Pair {
  ours: Named;
  theirs?: Named;
}

function line(cells: readonly Cell[]): string {
  const spelled = cells.map((cell) => {
    if (typeof cell === "number") return Number.isFinite(cell) ? String(Math.round(cell * 1e5) / 1e5) : "";
    return quotedCell(String(cell));
  });
  return `${spelled.join()}\n`;
}

export function* validationCsv({ differences, altitudesM, simulated }: Validation): Generator<string> {
  yield "quantity,band,altitude_m,count,bias,stddev,standard_error,units,simulated\n";
  for (const { quantity, band, units, count, bias, stddev } of differences) {
    for (const [m, altitudeM] of altitudesM.entries()) {
      yield line([
        quantity,
        band,
        altitudeM,
        count[m],
        bias[m],
        stddev[m],
        stddev[m] / Math.sqrt(count[m]),
        units,
        simulated,
      ]);
    }
  }
}

export function* pairsCsv(pairs: readonly Pair[], simulated: boolean): Generator<string> {
  yield "profile,time,latitude,longitude,other,other_time,other_latitude,other_longitude,distance_km,simulated\n";
  const cells = ({ id, timeMs, latitudeDeg, longitudeDeg }: Named): Cell[] => [
    id,
    isoTime(timeMs),
    latitudeDeg,
    longitudeDeg,
  ];
  for (const { ours, theirs } of pairs) {
    const other = theirs ? [...cells(theirs), distanceKm(ours, theirs)] : ["", "", "", "", ""];
    yield line([...cells(ours), ...other, simulated]);
  }
}

export function* evaluationCsv(sections: readonly Section[]): Generator<string> {
  yield "period,grid,latitude,altitude_m,count,model_minus_occultation_K,stddev_K,standard_error_K,marked,occultation_K,model_K,simulated\n";
  for (const section of sections) {
    const { period, grid, latitudesDeg, altitudesM, count, bias, stddev, standardError, marked, occultation, model } =
      section;
    for (const cell of count.keys()) {
      const place = [latitudesDeg[cell % latitudesDeg.length], altitudesM[Math.floor(cell / latitudesDeg.length)]];
      const values = [count, bias, stddev, standardError, marked, occultation, model].map((field) => field[cell]);
      yield line([period, grid, ...place, ...values, section.simulated]);
    }
  }
}

export function* featuresCsv(features: readonly Feature[]): Generator<string> {
  yield "period,grid,model_is,south,north,bottom_m,top_m,cells,mean_K,peak_K,peak_standard_error_K,peak_latitude,peak_altitude_m,periods_marked,simulated\n";
  for (const feature of features) {
    const { period, grid, kind, southDeg, northDeg, bottomM, topM, cells, meanK, peak } = feature;
    const extent = [period, grid, kind, southDeg, northDeg, bottomM, topM, cells, meanK];
    const summit = [peak.biasK, peak.standardErrorK, peak.latitudeDeg, peak.altitudeM];
    yield line([...extent, ...summit, feature.periodsMarked, feature.simulated]);
  }
}
