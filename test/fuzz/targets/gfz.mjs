import { gfzText } from "../../support/profile-formats.mjs";

export { readProfiles as parse } from "../profiles.mjs";

export const fixtures = () => [
  gfzText([
    [10, 97, 300, -33.15, 0],
    [10.1, 96, 296, -33.9, 1],
  ]),
];
