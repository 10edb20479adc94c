import { inThreads } from "../../runtime/threads/modules.js";

export const WORK = inThreads(import.meta.url, () => import("./work.js"));
