import { readFileSync } from "node:fs";

export { readProfiles as parse } from "../profiles.mjs";

const stored = (version) => readFileSync(new URL(`../../stored/${version}/table.arrow`, import.meta.url));

export const fixtures = () => [stored("v1"), stored("v2")];
