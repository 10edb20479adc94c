import { blame, causeOf, codeOf, isMachineFault } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { calendarOf, readTimes } from "../../io/containers/cf-time.js";
import {
  type Dataset,
  isSimulated,
  numberAttribute,
  requireVariable,
  textAttribute,
} from "../../io/containers/dataset.js";
import { NotADataset, withDataset } from "../../io/containers/open.js";
import { isOurOutput } from "../../io/products/marker.js";
import { PRODUCT_FORMAT_VERSION, PRODUCT_VERSION_KEY } from "../../io/products/metadata.js";
import type { InputFile } from "../../io/profiles/read-files.js";
import { describeReferenceFile } from "../../io/reference/describe.js";
import { datesOf, describeProfiles, outlineProfiles, rangeOf } from "./inspect-profiles.js";
import type { CountedInspection, Findings } from "./inspection.js";

async function describeProduct(dataset: Dataset): Promise<Findings> {
  checkFormatVersion(numberAttribute(dataset, PRODUCT_VERSION_KEY), PRODUCT_FORMAT_VERSION);
  const [time, bounds] = ["time", "time_bnds"].map((name) => requireVariable(dataset, name));
  // A product of the tropopause alone has no levels.
  const [vertical] = ["altitude", "impact_altitude", "plev"].flatMap((name) => dataset.variables.get(name) ?? []);
  const isPressure = vertical?.name === "plev";
  const levels = Float64Array.from((await vertical?.read()) ?? [], (level) => (isPressure ? level / 100 : level));
  return {
    kind: "product",
    format: `champclim product, ${dataset.container}`,
    simulated: isSimulated(dataset),
    variables: [...dataset.variables.keys()],
    ...datesOf(await readTimes(bounds, time)),
    calendar: calendarOf(time),
    profiles: numberAttribute(dataset, "profiles_used"),
    grid: textAttribute(dataset, "champclim_grid"),
    ...(vertical && { levels: levels.length, levelRange: rangeOf(levels) }),
    ...(isPressure && { levelUnit: "hPa" }),
    problems: [],
  };
}

const unreadable = (cause: string): Findings => ({ kind: "unreadable", problems: [`${cause}.`] });

async function describeGridded({ path, named }: InputFile): Promise<Findings> {
  try {
    if (!(await isOurOutput(path))) return await describeReferenceFile(path);
    if (!/\.(json|csv)$/.test(path)) return await withDataset(path, describeProduct);
    return { kind: "other", format: `champclim ${path.endsWith(".csv") ? "list of events" : "report"}`, problems: [] };
  } catch (error) {
    if (isMachineFault(error)) throw error;
    if (!(error instanceof NotADataset)) return unreadable(causeOf(error));
    return named ? unreadable("its content is in no known format") : { kind: "other", problems: [] };
  }
}

async function describe(input: InputFile): Promise<Findings> {
  const { reading, reasons } = await outlineProfiles(input);
  if (reading.filesRead > 0) return describeProfiles(reading);
  const [fault] = reading.unreadable;
  if (fault) return unreadable(fault.file === input.path ? fault.cause : `${fault.file}: ${fault.cause}`);
  if (reading.passedOver.length === 0 && /\.dsc(\.gz)?$/i.test(input.path))
    return { kind: "other", format: "GFZ description, read with its .dat file", problems: [] };
  if (reasons.length > 0) return { kind: "other", problems: reasons };
  const gridded = await describeGridded(input);
  if (gridded.kind === "reference" || gridded.kind === "product") return gridded;
  return (await (await import("./describe-soundings.js")).describeSoundings(input)) ?? gridded;
}

export async function inspectFile(input: InputFile): Promise<CountedInspection> {
  const findings = await describe(input).catch((error: unknown) => {
    // That a file may not be opened is a finding about it. A shortage of the machine is not.
    const failure = blame(input.path, error);
    if (!/^(EACCES|EPERM)$/.test(codeOf(failure.cause))) throw failure;
    return unreadable(causeOf(failure.cause));
  });
  return { file: input.path, ...findings };
}
