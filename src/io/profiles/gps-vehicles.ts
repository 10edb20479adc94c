// JPL names a GPS satellite by its vehicle number, and every other centre by the code (PRN) that it sends.
// The pairs are those of JPL's list PRN_GPS, as of January 2019, without the short tests of retired satellites.
import { utcMs } from "../../base/time.js";

const LIST_END_MS = utcMs(2019, 2, 1);
const FIRST_VEHICLE = 13;

/** From vehicle 13 on. Vehicle 42 was lost at launch. */
const CODES: readonly number[] = [
  2, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 1, 3, 4, 5, 6, 7, 8, 9, 10, 14, 0, 13, 28,
  21, 11, 22, 7, 1, 5, 20, 31, 17, 18, 15, 16, 29, 12, 19, 23, 2, 25, 1, 30, 24, 27, 6, 9, 3, 32, 26, 8, 10, 4,
];

/** The vehicles that returned to service with another code. */
const RETURNS = new Map([
  [23, { fromMs: utcMs(2006, 11, 30), code: 32 }],
  [34, { fromMs: utcMs(2018, 3, 5), code: 18 }],
  [35, { fromMs: utcMs(2011, 8, 5), code: 30 }],
]);

/** `G18` for vehicle 54 in 2003. Where the list does not tell, `SVN54`. */
export function transmitterOfVehicle(vehicle: number, timeMs: number): string {
  const later = RETURNS.get(vehicle);
  const code = later && timeMs >= later.fromMs ? later.code : CODES[vehicle - FIRST_VEHICLE];
  return code && timeMs < LIST_END_MS ? `G${String(code).padStart(2, "0")}` : `SVN${vehicle}`;
}
