import type { BandLoss } from "../../science/climatology/control-losses.js";
import type { LeftOut } from "../../science/climatology/reasons.js";
import type { SourceReport } from "../sources/provenance.js";

export const REPORT_VERSION_KEY = "champclim_report_version";
export const REPORT_FORMAT_VERSION = 1;

export function reportName(periodName: string): string {
  return `champclim_${periodName}_report.json`;
}

export type Format = "netcdf" | "zarr";

/** Over the cells from 10 to 30 km. `null` where no cell has the statistic. */
export interface ErrorSummary {
  sampling_error_rms: number | null;
  bias_mean: number | null;
  random_error_mean: number | null;
  total_error_rms: number | null;
}

export interface CoreErrors {
  dry_temperature_K: ErrorSummary;
  refractivity_percent: ErrorSummary;
  dry_pressure_percent: ErrorSummary;
}

/** The content of `champclim_<period>_report.json`. */
export interface Report {
  champclim_report_version: number;
  champclim_version: string;
  created: string;
  period: { name: string; start: string; end: string; months: number; months_with_profiles: string[] };
  simulated: boolean;
  input_digest: string;
  settings: {
    grids: string[];
    formats: Format[];
    product: string;
    min_count: number;
    external_qc: boolean;
    allow_partial_reference: boolean;
    /** The rest are there only if they were set. */
    quantities?: string[];
    latitude_weights?: string;
    equal_months?: boolean;
    uncertainty?: { residual_sampling: number; systematic: Record<string, number | undefined> };
    match_resolution?: boolean;
    missions?: string[];
    receivers?: string[];
    centres?: string[];
    direction?: string;
  };
  /** `read` is `used` plus everything in `left_out`. */
  profiles: {
    read: number;
    used: number;
    left_out: LeftOut;
    impossible_values: number;
    receivers: string[];
    /** How many of those used each processing centre gave. */
    centres: Record<string, number>;
    /** The second copies that gave way to another centre's, by their own centre. */
    copies_from_other_centres: Record<string, number>;
  };
  files: { read: number; unreadable: { file: string; cause: string }[]; passed_over: string[] };
  /** `coverage` is a fraction of the period. */
  reference: { files: string[]; steps: number; coverage: number; humidity: boolean; impossible_values: number } | null;
  /** What each source gave and lacked in this period, and how to credit it. Only if there are any. */
  sources?: SourceReport[];
  /** By grid. Empty without a reference. */
  core_errors: Record<string, CoreErrors>;
  /** By grid, the bands of which external quality control took more than a tenth. Only if there are any. */
  quality_control_losses?: Record<string, BandLoss[]>;
  /** Why the products lack their main fields. Only if they do. */
  absent_fields?: string[];
  /** The names of the products, which lie beside the report. */
  products: string[];
  warnings: string[];
}
