// "Inertial" names two frames, whose poles part by 0.056° a decade. Motion cannot tell them apart, so a label or the user must.
import type { InertialFrame } from "../../science/retrieval/event.js";
import { textAttribute, type Variable } from "../containers/dataset.js";

const LABELS = ["reference_frame", "long_name", "description"];

export const DATE_ASSUMED =
  "the file does not tell whether its inertial orbits are of date or in J2000, so the frame of date was assumed. " +
  "If that is wrong, heights are up to 20 m off for each decade since 2000. Choose with --inertial-frame";

/** The frame that a variable of positions names, if any. */
export function statedInertialFrame(positions: Variable): InertialFrame | undefined {
  const label = LABELS.map((name) => textAttribute(positions, name)).join(" ");
  if (/of.date|\b(TOD|TEME)\b/i.test(label)) return "date";
  return /J2000|EME.?2000|\b[GI]CR[FS]\b/i.test(label) ? "j2000" : undefined;
}
