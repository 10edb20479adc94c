// What a worker thread does to check a dekad.
import type { TimeSpan } from "../../base/time.js";
import { type CheckedDekad, checkDekad } from "../../science/climatology/checked-profiles.js";
import type { Wanted } from "../../science/profiles/wanted.js";
import { type Stored, withStore } from "./level-store.js";

export function checkStored(dekad: TimeSpan, stored: Stored, wanted: Wanted): CheckedDekad {
  return withStore(stored, (store) => checkDekad(dekad, store, wanted));
}
