import { ContentError } from "../../base/errors.js";
import { GPS_L1_HZ, GPS_L2_HZ } from "../../science/retrieval/event.js";

/** Closer carriers would magnify the noise too much. */
export const LEAST_CARRIER_RATIO = 1.1;

/** Where the constellation settles the two carriers. The GLONASS channels share one ratio, and differ by under 0.3 %. */
const USUAL_CARRIERS: Record<string, number[]> = {
  G: [GPS_L1_HZ, GPS_L2_HZ],
  J: [GPS_L1_HZ, GPS_L2_HZ],
  R: [1602e6, 1246e6],
};

export const isCarrier = (hertz: number): boolean => hertz > 1e9 && hertz < 2e9;

/** The two carriers in hertz: as a file states them in `where`, in Hz or MHz, or else the constellation's. */
export function carriersOf(stated: number[], transmitter: string, where: string): number[] {
  const inHertz = stated.map((value) => (value < 1e4 ? 1e6 * value : value));
  if (inHertz.every(isCarrier) && inHertz[0] / inHertz[1] > LEAST_CARRIER_RATIO) return inHertz;
  const usual = USUAL_CARRIERS[transmitter[0] ?? "G"];
  if (usual) return usual;
  throw new ContentError(`it does not state the carriers of ${transmitter}. Give it ${where}`);
}
