import { useFasterCrc32 } from "../../base/crc32.js";
import { ContentError } from "../../base/errors.js";
import { withDryQuantities } from "../../science/profiles/dry-quantities.js";
import { type Profile, useKernels } from "../../science/profiles/profile.js";
import { type ByteSource, readBytes, type Stretch } from "../containers/bytes.js";
import { numberAttribute } from "../containers/dataset.js";
import { joinedCrc32 } from "../containers/inflate/crc.js";
import { openNetcdf } from "../containers/open.js";
import { signatureOf } from "../containers/signature.js";
import { addressOf, kernelsFor } from "../containers/workspace.js";
import { AWS } from "./aws.js";
import { ATMPRF, WETPRF } from "./cdaac.js";
import { isGfzData } from "./companions.js";
import { GIVE_KNOWN_FORMATS, NotProfiles, type ProfileFormat, type UnreadPart } from "./format.js";
import { refusalOf } from "./refusals.js";
import { ROM_SAF } from "./rom-saf.js";
import { NETCDF_TABLE } from "./tables/netcdf-reader.js";
import { type Origin, originByCounts } from "./tables/table.js";
import { WEGC } from "./wegc.js";

export { NotProfiles };

useKernels(kernelsFor, addressOf);
useFasterCrc32(joinedCrc32);

const NETCDF_FORMATS: readonly ProfileFormat[] = [WETPRF, ATMPRF, NETCDF_TABLE, WEGC, ...AWS, ROM_SAF];

/** A failed download keeps its name. */
const NAMED_AS_DATA =
  /^((atm|wet|bfr)Pr?f|(atm|con)Phs|calibratedPhase|gnssro_|[A-Z]{2}-AI-\d.*\.dat(\.gz)?$)|[._](nc4?|bufr)(\.gz)?$|\.(arrow|tar|tgz|tar\.gz|zip|L2\.txt(\.gz)?)$/i;

export interface ProfileRequest {
  /** Asks for each profile's `extras`, `bending` and `diagnostics` too, which cost time to read. */
  everything?: boolean;
  /** The content of the file that describes this one, where its format has such. */
  description?: Uint8Array;
  /** Of an Arrow table, only the batches that start here. */
  stretch?: Stretch;
}

export interface ProfileFile {
  format: string;
  container: string;
  variables: string[];
  profiles: AsyncIterable<Profile> | Iterable<Profile>;
  /** Complete once the profiles have been read. */
  unread?: UnreadPart[];
  origin?: Origin;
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

async function openNetcdfProfiles(source: ByteSource, fileName: string, everything: boolean): Promise<ProfileFile> {
  const dataset = await openNetcdf(source);
  const format = NETCDF_FORMATS.find((candidate) => candidate.recognises(dataset));
  if (!format) throw await refusalOf(dataset).finally(() => dataset.close());
  const profiles = completed(format.read(dataset, fileName, everything));
  const { container, variables } = dataset;
  const close = (): void => dataset.close();
  try {
    const origin =
      format === NETCDF_TABLE ? originByCounts((name) => numberAttribute(dataset, name), fileName) : undefined;
    return { format: format.name, container, variables: [...variables.keys()], profiles, origin, close };
  } catch (error) {
    close();
    throw error;
  }
}

async function openTextProfiles(
  source: ByteSource,
  fileName: string,
  everything: boolean,
  description?: Uint8Array,
): Promise<ProfileFile> {
  if (isGfzData(source)) {
    const { fields, profile } = (await import("./gfz.js")).openGfz(source, fileName, everything, description);
    return opened("GFZ level 2", "text", fields, [profile]);
  }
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
export async function openProfiles(
  source: ByteSource,
  fileName: string,
  { everything = false, description, stretch }: ProfileRequest = {},
): Promise<ProfileFile> {
  const signature = signatureOf(source);
  switch (signature) {
    case "netcdf3":
    case "netcdf4":
      return openNetcdfProfiles(source, fileName, everything);
    case "arrow": {
      const { columns, profiles, origin, metadata } = (await import("./tables/arrow-reader.js")).openArrowTable(
        source,
        everything,
        stretch,
      );
      const file = opened(NETCDF_TABLE.name, "Arrow IPC", columns, profiles);
      // A table with an origin is complete. To derive its gaps again would count their impossible values twice.
      if (origin) return { ...file, profiles, origin };
      return { ...file, origin: originByCounts((name) => Number(metadata.get(name)), fileName) };
    }
    case "bufr": {
      const { BUFR_ELEMENTS, readBufr } = await import("./bufr.js");
      const unread: UnreadPart[] = [];
      return {
        ...opened("WMO occultation messages", "BUFR", BUFR_ELEMENTS, readBufr(source, everything, unread)),
        unread,
      };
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
      return openTextProfiles(source, fileName, everything, description);
  }
}
