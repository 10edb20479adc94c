import { jplText } from "../../support/profile-formats.mjs";

export { readProfiles as parse } from "../profiles.mjs";

export const fixtures = () => [
  jplText([
    [1, 304.615, -9999, 900, 14.3821],
    [2, 221.714, 280, 800, -9999],
  ]),
];
