import { ChampclimError } from "../../base/errors.js";
import { JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { asList, type Inputs, type JobOptions } from "../../base/options.js";
import { REFERENCE_OPTIONS, type ReferenceChoice } from "../../io/reference/choice.js";
import { checkEngine, ENGINE_OPTIONS, type EngineOptions } from "../../runtime/slurm/options.js";
import {
  INERTIAL_FRAMES,
  type InertialFrame,
  OPTICS,
  type Optics,
  TRANSMITTER_FRAMES,
  type TransmitterFrame,
} from "../../science/retrieval/event.js";
import {
  IONOSPHERIC_CORRECTIONS,
  type IonosphericCorrection,
  MOIST_METHODS,
  type MoistMethod,
  SCHEMES,
  type Scheme,
} from "../../science/retrieval/schemes.js";
import { SOURCE_OPTIONS, type SourceOptions } from "../fetch/options.js";

export interface RetrieveOptions extends JobOptions, EngineOptions, ReferenceChoice, SourceOptions {
  /** Excess phase or bending angles. */
  files: Inputs;
  /** The table to write. Its ending picks the format: `.arrow`, `.nc` or `.csv`. */
  out: string;
  /** The dates to download from sources, spelled as for `build`. It leaves no event of a local file out. */
  period?: string;
  /** By default `igam-ecmwf` with a reference, and `igam-msis` without. `modern` is the most accurate. */
  scheme?: Scheme;
  /** Model fields: the background of `igam-ecmwf` and of the moist retrieval, and the external quality control. */
  reference?: Inputs;
  /** A climatology, such as CIRA-86, in place of NRLMSISE-00. */
  background?: string;
  /** Settings for every event, by name or as the path of a JSON file. By default each receiver's own. */
  mission?: string;
  /** The default is `smoothed`, and `kappa` for `modern`. */
  ionosphere?: IonosphericCorrection;
  /** How the bending angles below 20 km are found from excess phase. The default is `geometric`, and `wave` for `modern`. */
  optics?: Optics;
  /** Gives each profile its uncertainties and the background's share. By default only `modern` does. */
  uncertainty?: boolean;
  /** For Earth-fixed orbits: the instant of the transmitter's frame. By default what each file's origin tells. */
  transmitterFrame?: TransmitterFrame;
  /** For inertial orbits. By default what each file says, or else `date`. */
  inertialFrame?: InertialFrame;
  /** The default is `1dvar`. It needs a reference. */
  moist?: MoistMethod;
  /** The strict internal quality control. */
  strictQc?: boolean;
  /** Makes an unreadable file an error. Otherwise it is skipped, named and counted. */
  strict?: boolean;
  /** `K/N`: does only this share of the work, and leaves it beside `out` for a run with `parts` to merge. */
  part?: string;
}

export const RETRIEVE_OPTIONS: OptionNames<RetrieveOptions> = {
  ...JOB_OPTIONS,
  ...ENGINE_OPTIONS,
  ...REFERENCE_OPTIONS,
  ...SOURCE_OPTIONS,
  period: true,
  files: true,
  out: true,
  scheme: true,
  reference: true,
  background: true,
  mission: true,
  ionosphere: true,
  optics: true,
  uncertainty: true,
  transmitterFrame: true,
  inertialFrame: true,
  moist: true,
  strictQc: true,
  strict: true,
  part: true,
};

export interface RetrieveResult {
  /** False after one part, and after jobs that were submitted without waiting. */
  written: boolean;
  scheme: Scheme;
  /** The name of the climatology. */
  background: string;
  profiles: number;
  /** How many profiles carry each quality flag, 0 included. */
  flags: Record<number, number>;
  filesRead: number;
  unreadable: { file: string; cause: string }[];
  passedOver: string[];
  /** Of a job in parts: their folder, and how many input files an earlier run had done already. */
  parts?: { folder: string; filesReused: number };
  /** The jobs that were submitted, and the folder of their logs. */
  slurm?: { arrayJob?: string; mergeJob?: string; logs: string };
}

export function isInParts({ part, parts, engine }: RetrieveOptions): boolean {
  return part !== undefined || parts !== undefined || engine === "slurm";
}

function checkChoice(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new ChampclimError("usage", `--${flag} is "${value}". Use ${choices.join(", ")}.`);
}

/** Refuses options that contradict each other, before any work is done, and gives the scheme. */
export function checkRetrieveOptions(options: RetrieveOptions): Scheme {
  const refuse = (message: string): never => {
    throw new ChampclimError("usage", message);
  };
  checkEngine(options);
  checkChoice("scheme", options.scheme, SCHEMES);
  checkChoice("ionosphere", options.ionosphere, IONOSPHERIC_CORRECTIONS);
  checkChoice("optics", options.optics, OPTICS);
  checkChoice("transmitter-frame", options.transmitterFrame, TRANSMITTER_FRAMES);
  checkChoice("inertial-frame", options.inertialFrame, INERTIAL_FRAMES);
  checkChoice("moist", options.moist, MOIST_METHODS);
  if (options.part !== undefined && (options.parts !== undefined || options.engine === "slurm")) {
    refuse("--part does one part here and now. Leave out --parts and --engine.");
  }
  if (asList(options.reference).length > 0) return options.scheme ?? "igam-ecmwf";
  if (options.scheme === "igam-ecmwf")
    refuse("--scheme igam-ecmwf takes its background from model fields. Add --reference.");
  if ((options.moist ?? "none") !== "none") refuse(`--moist ${options.moist} needs model fields. Add --reference.`);
  return options.scheme ?? "igam-msis";
}
