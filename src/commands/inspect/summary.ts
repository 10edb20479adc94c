// Many inspected files as a few: one entry for each kind of file.
import { counted, grouped } from "../../base/words.js";
import { addCentres } from "../../science/profiles/centres.js";
import type { CountedInspection } from "./inspection.js";

/** Up to this many files of a kind are shown one by one. */
const FEW_FILES = 3;
const PROBLEMS_SHOWN = 10;

function joined(files: CountedInspection[]): CountedInspection {
  const all = <Key extends keyof CountedInspection>(key: Key): NonNullable<CountedInspection[Key]>[] =>
    files.flatMap((file) => (file[key] === undefined ? [] : [file[key]])) as NonNullable<CountedInspection[Key]>[];
  const distinct = (names: string[]): string[] => [...new Set(names)];
  const sum = (values: number[]): number | undefined =>
    values.length > 0 ? values.reduce((a, b) => a + b) : undefined;
  const hull = (ranges: [number, number][]): [number, number] | undefined =>
    ranges.length > 0 ? ranges.reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]) : undefined;
  const [{ kind }] = files;
  const hasOneUnit = new Set(files.map(({ levelUnit }) => levelUnit)).size === 1;
  const counts = (key: "missions" | "centres"): Record<string, number> =>
    all("counts").reduce((total, one) => addCentres(total, one[key]), {});

  // A problem that many files share is told once.
  const byProblem = new Map<string, string[]>();
  for (const { file, problems } of files) {
    for (const problem of problems) if (!byProblem.get(problem)?.push(file)) byProblem.set(problem, [file]);
  }
  const problems = [...byProblem].map(([problem, [file, ...others]]) =>
    problem.startsWith(file)
      ? problem
      : `${file}${others.length > 0 ? ` and ${grouped(others.length)} more` : ""}: ${problem}`,
  );
  const grids = distinct(all("grid"));
  const more = problems.length - PROBLEMS_SHOWN;
  return {
    file: counted(files.length, kind === "unreadable" ? "unreadable file" : "file"),
    kind,
    format: distinct(all("format").flatMap((formats) => formats.split("; "))).join("; "),
    simulated: all("simulated").includes(true),
    start: all("start").sort()[0],
    end: all("end").sort().at(-1),
    calendar: distinct(all("calendar")).join(", "),
    // Products share their profiles, and the files of a model's variables their steps.
    profiles: kind === "product" ? undefined : sum(all("profiles")),
    flagged: sum(all("flagged")),
    receivers: distinct(all("receivers").flat()).sort(),
    counts: { missions: counts("missions"), centres: counts("centres") },
    grid: grids.length > 1 ? `${grids.length} different ones` : grids[0],
    latitudeRange: hull(all("latitudeRange")),
    longitudeRange: hull(all("longitudeRange")),
    levels: hull(all("levels").map((levels) => [levels, levels]))?.[1],
    ...(hasOneUnit && { levelRange: hull(all("levelRange")), levelUnit: files[0].levelUnit }),
    quantities: distinct(all("quantities").flat()),
    variables: kind === "reference" ? distinct(all("variables").flat()) : undefined,
    problems: [
      ...problems.slice(0, PROBLEMS_SHOWN),
      ...(more > 0 ? [`${grouped(more)} more. --each shows them all.`] : []),
    ],
  };
}

/** What could not be read comes last. */
export function summarise(found: CountedInspection[]): CountedInspection[] {
  const kinds = new Set([...found.map(({ kind }) => kind).filter((kind) => kind !== "unreadable"), "unreadable"]);
  return [...kinds].flatMap((kind) => {
    const files = found.filter((file) => file.kind === kind);
    return files.length > FEW_FILES ? joined(files) : files;
  });
}
