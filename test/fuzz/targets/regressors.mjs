import { parsePeriod } from "../../../dist/base/period.js";
import { readRegressors } from "../../../dist/io/records/regressors.js";
import { saved } from "../definitions.mjs";

export const fixtures = () => [
  "time,enso,qbo\n2003-06,1.5,2\n2003-07-15,-0.25,3\n",
  'year;month;"enso"\n2003;6;1,5\n2003;7;2\n',
  "period,enso\nJJA2003,1\n",
];
export const parse = (bytes, folder) =>
  readRegressors(saved(bytes, folder), { steps: ["2003-06", "2003-07"].map(parsePeriod), members: [0, 1] });
