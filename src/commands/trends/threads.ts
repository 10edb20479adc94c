import { inThreads } from "../../runtime/threads/modules.js";

export const SERIES = inThreads(import.meta.url, () => import("../../io/records/series.js"));
export const FITTING = inThreads(import.meta.url, () => import("./fitting.js"));
export const RECORD_WRITER = inThreads(import.meta.url, () => import("../../io/records/write.js"));
