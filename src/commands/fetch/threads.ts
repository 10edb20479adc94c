import { inThreads } from "../../runtime/threads/modules.js";

export const DAY_TABLE = inThreads(import.meta.url, () => import("../../io/sources/day-table.js"));
export const STORE_STEPS = inThreads(import.meta.url, () => import("../../io/sources/store-steps.js"));
export const FIELD_FILES = inThreads(import.meta.url, () => import("../../io/reference/find-fields.js"));
