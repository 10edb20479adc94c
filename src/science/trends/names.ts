// How the variables of a product belong together, told from their names. Nothing here needs Node.

export const RECORD_VERSION_KEY = "champclim_record_version";
export const COMPARISON_VERSION_KEY = "champclim_comparison_version";

/** Variables by their quantity: the longest counted name, or else the shortest name, that theirs starts with. */
export function byQuantity(names: readonly string[]): Map<string, string[]> {
  const counted = names.flatMap((name) => /^(.+)(?<!_paired|_trend|_effective)_count$/.exec(name)?.[1] ?? []);
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const starts = (stems: readonly string[]): string[] =>
      stems.filter((stem) => `${name}_`.startsWith(`${stem}_`)).sort((a, b) => a.length - b.length);
    const quantity = starts(counted).at(-1) ?? starts(names)[0];
    groups.set(quantity, [...(groups.get(quantity) ?? []), name]);
  }
  return groups;
}

/** The quantities of which a product has the mean. */
export function meansAmong(names: readonly string[]): string[] {
  return [...byQuantity(names).keys()].filter((quantity) => names.includes(quantity));
}

/** The variable that holds the standard error of a trend, a response or a difference. */
export function errorNameOf(name: string): string | undefined {
  const [, stem, kind, form] = /^(.+_(trend|response|difference))(_relative)?$/.exec(name) ?? [];
  if (!stem || stem.endsWith("_uncorrected_difference")) return undefined;
  return `${stem}_${kind === "difference" ? "uncertainty" : "error"}${form ?? ""}`;
}
