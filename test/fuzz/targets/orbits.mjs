import { readFileSync } from "node:fs";
import { loadMission } from "../../../dist/io/definitions/orbits-file.js";
import { findOccultations } from "../../../dist/science/simulation/occultations.js";
import { saved } from "../definitions.mjs";

export const fixtures = () => [readFileSync(new URL("../../stored/orbits-v1/orbits.json", import.meta.url))];

export function parse(bytes, folder) {
  for (const event of findOccultations(loadMission(saved(bytes, folder)), { startMs: 0, endMs: 86_400_000 })) {
    if (Number.isNaN(event.latitudeDeg + event.longitudeDeg + event.azimuthDeg))
      throw new Error("an event has no place");
  }
}
