import { igraText } from "../../support/soundings.mjs";

export { parse } from "../soundings.mjs";

const levels = [
  { pa: 100_000, gph: 111, temp: 250, dpd: 50 },
  { pa: 85_000, temp: 200, rh: 500 },
  { pa: 10_000, gph: 16_200, temp: -600 },
  { pa: 9000, temp: -610 },
];

export const fixtures = () => [igraText({ levels }), igraText({ levels, release: "2315" }) + igraText({ levels: [] })];
