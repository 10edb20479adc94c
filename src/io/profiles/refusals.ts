// What to say of a NetCDF file in no known format. One with occultations must be named, or they would go missing quietly.
import { ContentError } from "../../base/errors.js";
import { type Dataset, textAttribute } from "../containers/dataset.js";
import { GIVE_KNOWN_FORMATS, LookAlike, NeedsRetrieval, NotProfiles } from "./format.js";

const MOST_GROUPS = 32;

/** The excess phase of the formats that `retrieve` reads. */
const PHASES = ["exL1", "excessPhase", "excess_phase", "phase_L1"];

/** Variables and groups that only occultations have. */
const TELLTALE =
  /^(MSL_alt|refrac|ref_?Latitude|(pre|post)_Abel)$|occultation|bangle|bend_?(ing_?)?ang|impact_?(par|height)|excess_?phase|atmosphericRefractivity/i;

/** The names of a file's groups and of its variables of up to two dimensions, which gridded fields exceed. */
async function namesIn(dataset: Dataset): Promise<string[]> {
  const names: string[] = [];
  const found = [dataset];
  for (const { variables, groups } of found) {
    for (const { name, shape } of variables.values()) if (shape.length <= 2) names.push(name);
    for (const [name, open] of groups ?? []) {
      names.push(name);
      if (found.length < MOST_GROUPS) found.push(await open());
    }
  }
  return names;
}

async function holdsOccultations(dataset: Dataset): Promise<boolean> {
  const { attributes } = dataset;
  if (Object.keys(attributes).some((name) => name.startsWith("champclim_"))) return false;
  const names = await namesIn(dataset);
  if ("occGnss" in attributes || names.some((name) => TELLTALE.test(name))) return true;
  const about = ["title", "summary", "source", "description"].map((name) => textAttribute(dataset, name)).join();
  return /occultation/i.test(about) && names.some((name) => /refractivity|dry_?temp/i.test(name));
}

export async function refusalOf(dataset: Dataset): Promise<ContentError> {
  if (PHASES.some((name) => dataset.variables.has(name))) return new NeedsRetrieval("excess phases");
  if (dataset.variables.has("ELEC_dens")) return new LookAlike("it is a profile of the ionosphere");
  return (await holdsOccultations(dataset))
    ? new ContentError(`its kind of occultation data is not read. ${GIVE_KNOWN_FORMATS}`)
    : new NotProfiles(`it is NetCDF, but holds no occultation profiles. ${GIVE_KNOWN_FORMATS}`);
}
