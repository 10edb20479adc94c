import { inThreads } from "../../runtime/threads/modules.js";

export const READ_BATCH = inThreads(import.meta.url, () => import("./read-batch.js"));
export const SCAN_TILE = inThreads(import.meta.url, () => import("../../io/reference/scan-tile.js"));
export const FIND_FIELDS = inThreads(import.meta.url, () => import("../../io/reference/find-fields.js"));
export const HEADER = inThreads(import.meta.url, () => import("../../io/records/header.js"));
export const CHECK = inThreads(import.meta.url, () => import("./check-dekad.js"));
