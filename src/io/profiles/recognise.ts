import { ContentError } from "../../base/errors.js";
import { withDryQuantities } from "../../science/profiles/dry-quantities.js";
import { type Profile, useKernels } from "../../science/profiles/profile.js";
import { type ByteSource, readBytes } from "../containers/bytes.js";
import type { Dataset } from "../containers/dataset.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { kernelsFor } from "../containers/workspace.js";
import { AWS } from "./aws.js";
import { ATMPRF, WETPRF } from "./cdaac.js";
import { GIVE_KNOWN_FORMATS, LookAlike, NeedsRetrieval, NotProfiles, type ProfileFormat } from "./format.js";
import { ROM_SAF } from "./rom-saf.js";
import { NETCDF_TABLE } from "./tables/netcdf-reader.js";
import { WEGC } from "./wegc.js";

export { NotProfiles };

useKernels(kernelsFor);

const NETCDF_FORMATS: readonly ProfileFormat[] = [WETPRF, ATMPRF, NETCDF_TABLE, WEGC, AWS, ROM_SAF];

/** A failed download keeps its name. */
const NAMED_AS_DATA =
  /^((atm|wet|bfr)Pr?f|(atm|con)Phs|calibratedPhase)|[._](nc4?|bufr)(\.gz)?$|\.(arrow|tar|tgz|tar\.gz|zip|L2\.txt(\.gz)?)$/i;

export interface ProfileFile {
  format: string;
  container: string;
  variables: string[];
  profiles: AsyncIterable<Profile> | Iterable<Profile>;
  close(): void;
}

async function* completed(profiles: AsyncIterable<Profile>): AsyncGenerator<Profile> {
  for await (const profile of profiles) yield withDryQuantities(profile);
}

function* completedAtOnce(profiles: Iterable<Profile>): Generator<Profile> {
  for (const profile of profiles) yield withDryQuantities(profile);
}

function opened(format: string, container: string, variables: string[], read: ProfileFile["profiles"]): ProfileFile {
  const profiles = Symbol.iterator in read ? completedAtOnce(read) : completed(read);
  return { format, container, variables, profiles, close: () => {} };
}

/** Occultation files must be named when they are skipped, or their data would go missing quietly. */
function refusalOf({ variables, attributes }: Dataset): ContentError {
  const hasAny = (...names: string[]): boolean => names.some((name) => variables.has(name));
  if (hasAny("exL1", "excessPhase", "phase_L1")) return new NeedsRetrieval("excess phases");
  if (hasAny("ELEC_dens")) return new LookAlike("it is a profile of the ionosphere");
  if (hasAny("MSL_alt", "refrac", "bangle", "bendingAngle", "refLatitude") || "occGnss" in attributes) {
    return new ContentError(`its kind of occultation data is not read. ${GIVE_KNOWN_FORMATS}`);
  }
  return new NotProfiles(`it is NetCDF, but holds no occultation profiles. ${GIVE_KNOWN_FORMATS}`);
}

async function openNetcdfProfiles(source: ByteSource, fileName: string, everything: boolean): Promise<ProfileFile> {
  const dataset = await openNetcdf(source);
  const format = NETCDF_FORMATS.find((candidate) => candidate.recognises(dataset));
  if (!format) {
    dataset.close();
    throw refusalOf(dataset);
  }
  const profiles = completed(format.read(dataset, fileName, everything));
  const { container, variables } = dataset;
  return { format: format.name, container, variables: [...variables.keys()], profiles, close: () => dataset.close() };
}

async function openTextProfiles(source: ByteSource, fileName: string, everything: boolean): Promise<ProfileFile> {
  if (/^(ShortName *= *GPS-OCC-L2|DataTypeID *=)/m.test(readBytes(source, 0, 4096).toString("latin1"))) {
    const { fields, profile } = (await import("./jpl.js")).openJpl(source, fileName, everything);
    return opened("JPL GENESIS level 2", "text", fields, [profile]);
  }
  const layout = (await import("./tables/csv-layout.js")).findCsvLayout(source);
  if (layout) {
    const { readCsv } = await import("./tables/csv-reader.js");
    return opened(NETCDF_TABLE.name, "CSV", layout.names, readCsv(source, layout, everything));
  }
  const cause =
    source.size === 0
      ? "it is empty. Download or copy it again"
      : `its content is in no known format. ${GIVE_KNOWN_FORMATS}`;
  throw NAMED_AS_DATA.test(fileName) ? new ContentError(cause) : new NotProfiles(cause);
}

/** Tells the format of a file that is not an archive, from its content. */
export async function openProfiles(source: ByteSource, fileName: string, everything = false): Promise<ProfileFile> {
  const signature = signatureOf(source);
  switch (signature) {
    case "netcdf3":
    case "netcdf4":
      return openNetcdfProfiles(source, fileName, everything);
    case "arrow": {
      const { columns, profiles } = (await import("./tables/arrow-reader.js")).openArrowTable(source, everything);
      return opened(NETCDF_TABLE.name, "Arrow IPC", columns, profiles);
    }
    case "bufr": {
      const { BUFR_ELEMENTS, readBufr } = await import("./bufr.js");
      return opened("WMO occultation messages", "BUFR", BUFR_ELEMENTS, readBufr(source, everything));
    }
    case "grib":
      throw new NotProfiles(`it is GRIB, which holds model fields. ${GIVE_KNOWN_FORMATS}`);
    case "zip":
    case "tar":
    case "gzip":
      throw new ContentError(`it is a ${signature} archive that is not opened here. Unpack it first`);
    case "bzip2":
    case "xz":
    case "zstd":
    case "compress":
    case "7z":
      throw new ContentError(`it is packed with ${signature}, which is not read. Unpack it first`);
    case "unknown":
      return openTextProfiles(source, fileName, everything);
  }
}
