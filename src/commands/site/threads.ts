import { inThreads } from "../../runtime/threads/modules.js";

export const PUBLISH = inThreads(import.meta.url, () => import("./publish.js"));
