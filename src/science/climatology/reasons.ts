import { counted } from "../../base/words.js";

/** Why a profile is left out, in the order in which the reasons are tested. The keys are those of the report. */
const REASONS = {
  outside_period: "outside the period",
  not_selected: "not known to be of the chosen mission, receiver, centre or direction",
  flagged_by_provider: "flagged as bad by the provider",
  flagged_by_retrieval: "flagged by the retrieval (internal quality control)",
  no_time_or_position: "without a valid time or position",
  no_values: "without a value on any level",
  other_half: "the other half of an occultation, joined to its dry one",
  duplicate: "second copies of an occultation",
  external_qc_10: "dry temperature more than 20 K from the reference (flag 10)",
  external_qc_20: "refractivity more than 10 % from the reference (flag 20)",
  external_qc_30: "both dry temperature and refractivity too far from the reference (flag 30)",
  external_qc_40: "no reference at that time or place (flag 40)",
  external_qc_50: "no level to compare with the reference (flag 50)",
} as const;

export type Reason = keyof typeof REASONS;
export type LeftOut = Record<Reason, number>;

export function noneLeftOut(): LeftOut {
  return Object.fromEntries(Object.keys(REASONS).map((reason) => [reason, 0])) as LeftOut;
}

/** The reasons that apply to any profile, each as its count and its words. */
export function reasonsGiven(leftOut: LeftOut): [number, string][] {
  return (Object.keys(REASONS) as Reason[]).flatMap((reason): [number, string][] =>
    leftOut[reason] > 0 ? [[leftOut[reason], REASONS[reason]]] : [],
  );
}

export function addLeftOut(total: LeftOut, part: Partial<LeftOut>): void {
  for (const [reason, count] of Object.entries(part)) total[reason as Reason] += count;
}

export function impossibleValuesWarning(count: number, where: string): string[] {
  return count > 0
    ? [
        `Dropped ${counted(count, "physically impossible value")} from ${where}. If that is many, check units and fill values.`,
      ]
    : [];
}
