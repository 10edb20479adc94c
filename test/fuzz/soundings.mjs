import { memorySource } from "../../dist/containers/bytes.js";
import { soundingMember } from "../../dist/validation/compared.js";
import { openSoundings } from "../../dist/validation/open-soundings.js";

/** Reads another instrument's file, and takes each of its profiles to the levels. */
export async function parse(bytes) {
  for (const sounding of (await openSoundings(memorySource(bytes)))?.soundings ?? [])
    soundingMember(sounding, undefined);
}
