import { missionOfJson } from "../../../dist/retrieval/mission-file.js";
import { MISSIONS } from "../../../dist/retrieval/missions.js";

export const fixtures = () => [JSON.stringify({ format_version: 1, base: "champ", ...MISSIONS.generic })];
export const parse = (bytes) => missionOfJson(String(bytes));
