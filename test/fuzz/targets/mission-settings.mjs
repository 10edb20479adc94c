import { missionOfJson } from "../../../dist/io/definitions/mission-file.js";
import { MISSIONS } from "../../../dist/science/retrieval/missions.js";

export const fixtures = () => [JSON.stringify({ format_version: 1, base: "champ", ...MISSIONS.generic })];
export const parse = (bytes) => missionOfJson(String(bytes));
