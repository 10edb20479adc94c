import { inThreads } from "../../runtime/threads/modules.js";

export const PROBE = inThreads(import.meta.url, () => import("../../io/records/header.js"));
export const PERIOD = inThreads(import.meta.url, () => import("./period.js"));
export const OVER_TIME = inThreads(import.meta.url, () => import("./over-time.js"));
