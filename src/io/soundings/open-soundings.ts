import type { SoundingFile } from "../../science/validation/sounding.js";
import type { ByteSource } from "../containers/bytes.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { isGruan, readGruan } from "./gruan.js";
import { isHarp, readHarp } from "./harp.js";
import { openIgra } from "./igra.js";
import { readMls } from "./mls.js";

/** Tells another instrument's file from its content. `undefined` if it is none. The source must stay open meanwhile. */
export async function openSoundings(source: ByteSource): Promise<SoundingFile | undefined> {
  const signature = signatureOf(source);
  if (signature !== "netcdf3" && signature !== "netcdf4") return openIgra(source);
  const dataset = await openNetcdf(source);
  try {
    if (isHarp(dataset)) return await readHarp(dataset);
    if (isGruan(dataset)) return await readGruan(dataset);
  } finally {
    dataset.close();
  }
  return signature === "netcdf4" && dataset.variables.size === 0 ? readMls(source) : undefined;
}
