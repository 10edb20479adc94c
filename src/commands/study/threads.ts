import { inThreads } from "../../runtime/threads/modules.js";

export const TRIAL = inThreads(import.meta.url, () => import("./work.js"));
