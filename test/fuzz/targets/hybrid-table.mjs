import { parseHalfLevels } from "../../../dist/io/reference/levels/hybrid.js";

export const fixtures = () => [
  "n,a [Pa],b\n0,0,0\n1,20000,0\n2,10000,0.5\n3,0,1\n",
  "0;1\r\n100;0,5\r\n200;0\r\n0;0\r\n",
];
export const parse = (bytes) => parseHalfLevels(String(bytes));
