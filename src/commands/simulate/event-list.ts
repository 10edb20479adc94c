import { isoTime } from "../../base/time.js";
import type { SimulatedEvent } from "../../science/simulation/occultations.js";
import { fileStamp } from "../../science/simulation/stamps.js";
import { simulatedCsv } from "../shared/result-csv.js";

/** The text of `events.csv`. */
export function eventList(events: readonly SimulatedEvent[]): string {
  return simulatedCsv(
    "profile,time,latitude,longitude,receiver,transmitter,direction,local_time_h,azimuth_deg,off_axis_deg".split(","),
    events.map((event) => [
      fileStamp(event),
      isoTime(event.timeMs),
      event.latitudeDeg,
      event.longitudeDeg,
      event.receiver,
      event.transmitter,
      event.direction,
      event.localTimeH,
      event.azimuthDeg,
      event.offAxisDeg,
    ]),
  );
}
