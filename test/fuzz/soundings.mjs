import { memorySource } from "../../dist/io/containers/bytes.js";
import { openSoundings } from "../../dist/io/soundings/open-soundings.js";
import { soundingMember } from "../../dist/science/validation/compared.js";

/** Reads another instrument's file, and takes each of its profiles to the levels. */
export async function parse(bytes) {
  for (const sounding of (await openSoundings(memorySource(bytes)))?.soundings ?? [])
    soundingMember(sounding, undefined);
}
