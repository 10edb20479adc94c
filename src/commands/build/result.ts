import type { Report } from "../../io/products/report.js";

export interface BuildResult {
  /** One for each period that was built, in time order. */
  reports: Report[];
  /** The paths of everything written. */
  files: string[];
  /** Of a build in parts: the numbers of those that were made, and of those that an earlier run had left up to date. */
  parts?: { count: number; made: number[]; kept: number[] };
  /** Of a build on Slurm that was not waited for: its jobs, and the folder of their logs. */
  submitted?: { jobs: string[]; logs: string };
}
