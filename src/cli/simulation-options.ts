// What `simulate` and `study` share.
import { InvalidArgumentError } from "commander";
import { anyNumber } from "./arguments.js";

export const MISSION = "champ, metop, cosmic, or the path of an orbits file";
export const ATMOSPHERE = "model files to take the air from (default: an analytic atmosphere)";
export const F107 = "solar flux of the ionosphere, from 50 to 350, or none";
export const RECEIVER = "ideal, gras or champ (default: gras)";
export const SEED = "seed of everything that is random (default: 1)";

export function fluxOrNone(text: string): number | "none" {
  if (text.toLowerCase() === "none") return "none";
  if (!/^\d/.test(text)) throw new InvalidArgumentError("Give a number, or none.");
  return anyNumber(text);
}
