import { bufrMessage } from "../../support/profile-formats.mjs";

export { readProfiles as parse } from "../profiles.mjs";

export function fixtures() {
  const occultation = {
    rays: [[6_381_000, 0.007, 1e-6]],
    levels: [
      [10_000, 90],
      [11_000, 80],
    ],
    states: [[10_000, 25_000, 220, 1e-4]],
  };
  const pair = [occultation, { ...occultation, transmitter: 9, flags: 8192 }];
  return [
    Buffer.concat([bufrMessage([occultation]), bufrMessage([{ states: occultation.states }], { edition: 3 })]),
    bufrMessage(pair, { compressed: true }),
  ];
}
