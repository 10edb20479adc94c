import { inThreads } from "../../runtime/threads/modules.js";

export const LEVEL_BATCH = inThreads(import.meta.url, () => import("./level-batch.js"));
export const MARKER = inThreads(import.meta.url, () => import("../../io/products/marker.js"));
export const NETCDF_WRITER = inThreads(import.meta.url, () => import("../../io/containers/netcdf/netcdf4-writer.js"));
export const ZARR_WRITER = inThreads(import.meta.url, () => import("../../io/containers/zarr/writer.js"));
export const ORIGIN = inThreads(import.meta.url, () => import("../../io/products/origin.js"));
export const BIN = inThreads(import.meta.url, () => import("./bin-dekad.js"));
