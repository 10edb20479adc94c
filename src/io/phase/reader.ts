import type { InertialFrame, PhaseEvent, TransmitterFrame } from "../../science/retrieval/event.js";
import type { Dataset } from "../containers/dataset.js";

export interface PhaseChoices {
  /** For Earth-fixed orbits. It overrides what a file tells. */
  transmitterFrame?: TransmitterFrame;
  /** For inertial orbits, likewise. */
  inertialFrame?: InertialFrame;
}

/** The events of a file of excess phase. The file's name serves only for what its content does not say. */
export type PhaseReader = (dataset: Dataset, fileName: string, choices: PhaseChoices) => Promise<PhaseEvent[]>;
