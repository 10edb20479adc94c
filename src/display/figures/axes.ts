import { DAY_MS } from "../../base/time.js";
import { standardAltitudeM } from "../../science/physics/standard-pressure.js";
import { FONT_SIZE, textWidth } from "./svg.js";

export interface Tick {
  value: number;
  /** Empty for a minor tick. */
  label: string;
}

export interface Axis {
  label: string;
  /** The value at the left or the bottom. It may be the larger one, as for pressure. */
  from: number;
  to: number;
  log?: boolean;
  /** Round values by default. Labels that would touch are thinned out. */
  ticks?: Tick[];
  /** A second reading of a vertical axis, on the right. Its ticks stand at values of this one. */
  opposite?: { label: string; ticks: Tick[] };
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** Without the noise of binary fractions. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

/** A number as it is printed: a true minus sign, and a power of ten where it is very large or small. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  if (!Number.isFinite(rounded) || rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6)) {
    return String(rounded).replace("-", "−");
  }
  const [mantissa, exponent] = rounded.toExponential().split("e");
  const power = exponent.replace("+", "").replace(/./g, (digit) => SUPERSCRIPTS[Number(digit)] ?? "⁻");
  return `${mantissa}×10${power}`.replace(/^(-?)1×/, "$1").replace("-", "−");
}

export function formatLatitude(degrees: number): string {
  return `${formatNumber(Math.abs(degrees), 4)}°${degrees > 0 ? "N" : degrees < 0 ? "S" : ""}`;
}

export function formatLongitude(degrees: number): string {
  const east = degrees - 360 * Math.round(degrees / 360);
  return `${formatNumber(Math.abs(east), 5)}°${east % 180 === 0 ? "" : east > 0 ? "E" : "W"}`;
}

/** The smallest of 1, 2 and 5 times a power of ten that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return tidy(power * ([1, 2, 5].find((factor) => factor * power >= least * (1 - 1e-9)) ?? 10));
}

/** The multiples of `step` between two values, ascending. */
export function multiples(from: number, to: number, step: number): number[] {
  const first = Math.ceil(Math.min(from, to) / step - 1e-9);
  const count = Math.floor(Math.max(from, to) / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, i) => tidy((first + i) * step));
}

/** Each of `factors` times each power of ten, between two positive values. */
export function decades(low: number, high: number, factors: readonly number[]): number[] {
  return multiples(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)), 1)
    .flatMap((exponent) => factors.map((factor) => tidy(factor * 10 ** exponent)))
    .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

function roundTicks({ from, to, log }: Axis, room: number): Tick[] {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  if (log && high / low >= 5) {
    const labelled = decades(low, high, high / low > 2000 ? [1] : high / low > 100 ? [1, 3] : [1, 2, 5]);
    return decades(low, high, high / low > 1e8 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9]).map((value) => ({
      value,
      label: labelled.includes(value) ? formatNumber(value) : "",
    }));
  }
  const step = roundStep((high - low) / Math.max(3, room));
  return multiples(low, high, step).map((value) => ({ value, label: formatNumber(value, 9) }));
}

/** Where a value lies along an axis, from 0 to 1. */
export function fractionAlong({ from, to, log }: Axis, value: number): number {
  return log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}

export function valueAlong({ from, to, log }: Axis, fraction: number): number {
  return log ? from * (to / from) ** fraction : from + fraction * (to - from);
}

/** The ticks of an axis that is `length` pixels long, with no more labels than there is room for. */
export function ticksOf(axis: Axis, length: number, horizontal: boolean): Tick[] {
  const ticks = (axis.ticks ?? roundTicks(axis, length / (horizontal ? 45 : 28))).filter(
    ({ value }) => Math.abs(fractionAlong(axis, value) - 0.5) <= 0.5 + 1e-9,
  );
  const labelled = ticks.filter(({ label }) => label);
  const extent = ({ label }: Tick): number => (horizontal ? textWidth(label) + 6 : FONT_SIZE + 2);
  const apart = (a: Tick, b: Tick): boolean =>
    length * Math.abs(fractionAlong(axis, a.value) - fractionAlong(axis, b.value)) >= (extent(a) + extent(b)) / 2;
  const anchor = Math.max(
    0,
    labelled.findIndex(({ value }) => value === 0),
  );
  for (let stride = 1; ; stride++) {
    const kept = labelled.filter((_, i) => (i - anchor) % stride === 0);
    if (kept.every((tick, i) => i === 0 || apart(kept[i - 1], tick))) {
      return ticks.map((tick) => (kept.includes(tick) ? tick : { ...tick, label: "" }));
    }
  }
}

/** An axis with round ends that holds the finite ones of some values. Ends that are given are kept. */
export function fittedAxis(axis: Partial<Axis> & { label: string }, values: Iterable<number>): Axis {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (Number.isFinite(value) && (!axis.log || value > 0)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) [low, high] = axis.log ? [1, 10] : [0, 1];
  if (axis.log) {
    const round = decades(low / 10, high * 10, [1, 2, 5]);
    [low, high] = [round.findLast((value) => value < low) ?? low, round.find((value) => value > high) ?? high];
  } else {
    const margin = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
    const step = roundStep((high - low + 2 * margin) / 10);
    [low, high] = [tidy(Math.floor((low - margin) / step) * step), tidy(Math.ceil((high + margin) / step) * step)];
  }
  const from = axis.from ?? low;
  const to = axis.to ?? high;
  return { ...axis, from, to: to === from ? from + 1 : to };
}

export function latitudeAxis(from = -90, to = 90): Axis {
  const step = to - from > 90 ? 30 : roundStep((to - from) / 8);
  const ticks = multiples(from, to, step === 30 ? 10 : step).map((value) => ({
    value,
    label: step !== 30 || value % step === 0 ? formatLatitude(value) : "",
  }));
  return { label: "Latitude", from, to, ticks };
}

/** Values are metres, and labels kilometres. */
export function altitudeAxis(fromM = 0, toM = 40_000, label = "Altitude (km)"): Axis {
  const ticks = multiples(fromM, toM, roundStep((toM - fromM) / 10));
  return { label, from: fromM, to: toM, ticks: ticks.map((value) => ({ value, label: formatNumber(value / 1000) })) };
}

/** Adds the other vertical coordinate, by the standard atmosphere, to an axis in metres or a logarithmic one in pascals. */
export function withOpposite(axis: Axis): Axis {
  const standard = (pascals: number): number => standardAltitudeM(pascals / 100);
  if (!axis.log) {
    const ticks = decades(1, 1e5, [1, 3]).map((pa) => ({ value: standard(pa), label: formatNumber(pa / 100) }));
    return { ...axis, opposite: { label: "Approx. pressure (hPa)", ticks } };
  }
  const pressureAt = (altitudeM: number): number => {
    let pascals = 1e4;
    for (let i = 0; i < 30; i++) pascals *= Math.exp((standard(pascals) - altitudeM) / 7000);
    return pascals;
  };
  const ticks = multiples(0, 80, 5).map((km) => ({ value: pressureAt(1000 * km), label: String(km) }));
  return { ...axis, opposite: { label: "Approx. altitude (km)", ticks } };
}

/** Values are pascals, and labels hectopascals. */
export function pressureAxis(bottomPa: number, topPa: number): Axis {
  const inHpa = roundTicks({ label: "", from: bottomPa / 100, to: topPa / 100, log: true }, 8);
  const ticks = inHpa.map(({ value, label }) => ({ value: value * 100, label }));
  return { label: "Pressure (hPa)", from: bottomPa, to: topPa, log: true, ticks };
}

/** Values are milliseconds since 1970. Ticks are at the start of years, months or days. */
export function timeAxis(fromMs: number, toMs: number): Axis {
  const days = (toMs - fromMs) / DAY_MS;
  const tick = (value: number, length: number): Tick => ({
    value,
    label: new Date(value).toISOString().slice(0, length),
  });
  const months = [fromMs, toMs].map((ms) => new Date(ms).getUTCFullYear() * 12 + new Date(ms).getUTCMonth());
  const ticks =
    days < 80
      ? multiples(fromMs, toMs, DAY_MS).map((value) => tick(value, 10))
      : multiples(months[0], months[1], days > 1000 ? 12 : 1).map((month) =>
          tick(Date.UTC(Math.floor(month / 12), month % 12), days > 1000 ? 4 : 7),
        );
  return { label: "", from: fromMs, to: toMs, ticks };
}

/** The edges of cells around their centres: midway, and as far beyond the first and the last. */
export function edgesAround(centres: ArrayLike<number>, log = false): number[] {
  const at = Array.from(centres, (centre) => (log ? Math.log(centre) : centre));
  const half = log ? 0.1 : 250;
  const padded = at.length === 1 ? [at[0] - 2 * half, at[0], at[0] + 2 * half] : [2 * at[0] - at[1], ...at];
  if (at.length > 1) padded.push(2 * at[at.length - 1] - at[at.length - 2]);
  return padded.slice(1).map((next, i) => (log ? Math.exp((padded[i] + next) / 2) : (padded[i] + next) / 2));
}

/** The index of the cell that holds a value, or −1. The edges may ascend or descend. */
export function cellOf(edges: readonly number[], value: number): number {
  return edges.findLastIndex((edge, i) => i < edges.length - 1 && (value - edge) * (value - edges[i + 1]) <= 0);
}
