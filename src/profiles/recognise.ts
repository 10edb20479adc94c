import type { ByteSource } from "../containers/bytes.js";
import type { Dataset } from "../containers/dataset.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { ContentError } from "../errors.js";
import { ATMPRF, WETPRF } from "./cdaac.js";
import { withDryQuantities } from "./dry-quantities.js";
import type { ProfileFormat } from "./format.js";
import { GIVE_KNOWN_FORMATS } from "./format.js";
import type { Profile } from "./profile.js";
import { findCsvLayout } from "./tables/csv-layout.js";
import { NETCDF_TABLE } from "./tables/netcdf-reader.js";
import { WEGC } from "./wegc.js";

const NETCDF_FORMATS: readonly ProfileFormat[] = [WETPRF, ATMPRF, WEGC, NETCDF_TABLE];

/** A whole file that holds something other than profiles. In a folder it is a stray, not a fault. */
export class NotProfiles extends ContentError {}

export interface ProfileFile {
  format: string;
  container: string;
  variables: string[];
  profiles: AsyncIterable<Profile>;
  close(): void;
}

async function* completed(profiles: AsyncIterable<Profile> | Iterable<Profile>): AsyncGenerator<Profile> {
  for await (const profile of profiles) yield withDryQuantities(profile);
}

/** Other centres' occultation files must be named when they are skipped, or their data would go missing quietly. */
function looksLikeOccultation({ variables }: Dataset): boolean {
  const names = ["MSL_alt", "refrac", "bangle", "bendingAngle", "refLatitude", "exL1", "excessPhase"];
  return names.some((name) => variables.has(name));
}

async function openNetcdfProfiles(source: ByteSource, fileName: string, everything: boolean): Promise<ProfileFile> {
  const dataset = await openNetcdf(source);
  const format = NETCDF_FORMATS.find((candidate) => candidate.recognises(dataset));
  if (format) {
    const { container, variables, close } = dataset;
    const profiles = completed(format.read(dataset, fileName, everything));
    return { format: format.name, container, variables: [...variables.keys()], profiles, close };
  }
  dataset.close();
  if (looksLikeOccultation(dataset))
    throw new ContentError(`its kind of occultation data is not read. ${GIVE_KNOWN_FORMATS}`);
  throw new NotProfiles(`it is NetCDF, but holds no occultation profiles. ${GIVE_KNOWN_FORMATS}`);
}

/** Tells the format of a file that is not an archive, from its content. */
export async function openProfiles(source: ByteSource, fileName: string, everything = false): Promise<ProfileFile> {
  const table = (
    container: string,
    variables: string[],
    profiles: AsyncIterable<Profile> | Iterable<Profile>,
  ): ProfileFile => ({
    format: NETCDF_TABLE.name,
    container,
    variables,
    profiles: completed(profiles),
    close: () => {},
  });
  const signature = signatureOf(source);
  switch (signature) {
    case "netcdf3":
    case "netcdf4":
      return openNetcdfProfiles(source, fileName, everything);
    case "arrow": {
      const { columns, profiles } = (await import("./tables/arrow-reader.js")).openArrowTable(source, everything);
      return table("Arrow IPC", columns, profiles);
    }
    case "bufr":
      throw new ContentError(`it is BUFR, which is not read. ${GIVE_KNOWN_FORMATS}`);
    case "grib":
      throw new NotProfiles(`it is GRIB, which holds model fields. ${GIVE_KNOWN_FORMATS}`);
    case "zip":
    case "tar":
    case "gzip":
      throw new ContentError(`it is a ${signature} archive that is not opened here. Unpack it first`);
    case "unknown": {
      const layout = findCsvLayout(source);
      if (layout)
        return table("CSV", layout.names, (await import("./tables/csv-reader.js")).readCsv(source, layout, everything));
      const cause =
        source.size === 0
          ? "it is empty. Download or copy it again"
          : `its content is in no known format. ${GIVE_KNOWN_FORMATS}`;
      // A failed download keeps its name.
      const namedAsData = /^(atm|wet)Pr?f|[._]nc4?(\.gz)?$|\.(arrow|tar|tgz|tar\.gz|L2\.txt(\.gz)?)$/i.test(fileName);
      throw namedAsData ? new ContentError(cause) : new NotProfiles(cause);
    }
  }
}
