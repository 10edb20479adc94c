import { readFileSync } from "node:fs";

export { readProfiles as parse } from "../profiles.mjs";

const stored = (version) => readFileSync(new URL(`../../stored/${version}/table.csv`, import.meta.url));

export function fixtures() {
  const saved = String(stored("v1")).replaceAll(",", ";").replaceAll(".", ",");
  return [
    stored("v2"),
    Buffer.from(`\uFEFFA title\r\n${saved.replace(/2003-07-01T([\d:]+)[^;]*/g, "13/7/2003 $1")}`, "utf16le"),
  ];
}
