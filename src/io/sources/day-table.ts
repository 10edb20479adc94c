// What a thread does with a day of profiles that has arrived.
import { PassThrough } from "node:stream";
import { ContentError } from "../../base/errors.js";
import type { Profile } from "../../science/profiles/profile.js";
import { isArchive } from "../containers/archives/archive.js";
import { fileSource } from "../containers/bytes.js";
import { addReading, emptyReading, type PlainReader, readEachFile, readPlainProfiles } from "../profiles/read-files.js";
import { writeTable } from "../profiles/tables/write.js";

/** One archive, or the single files of a day. `address` is what a file is called if it cannot be read. */
export interface DayFiles {
  isArchive: boolean;
  files: { path: string; address: string }[];
}

/** Damage to an archive is the download's, and is thrown. Damage to a file of profiles is the provider's, and is listed. */
async function readDay(day: DayFiles, read: PlainReader<never>) {
  const total = emptyReading<never>();
  for (const { path, address } of day.files) {
    if (day.isArchive) {
      const source = fileSource(path);
      const isPacked = isArchive(source);
      source.close();
      if (!isPacked) throw new ContentError("it is not an archive");
    }
    const reading = await readEachFile({ path, named: false, everything: true }, read);
    const whole = reading.unreadable.find(({ file }) => file === path);
    if (whole && day.isArchive) throw new ContentError(whole.cause.split(". ")[0]);
    const renamed = (file: string): string => address + file.slice(path.length);
    const unreadable = reading.unreadable.map(({ file, cause }) => ({ file: renamed(file), cause }));
    addReading(total, { ...reading, unreadable, passedOver: reading.passedOver.map(renamed) });
  }
  return total;
}

/** Reads an archive to its end, where its checksum is. */
export async function checkDay(day: DayFiles): Promise<void> {
  await readDay(day, async () => ({ items: [], format: "", variables: [] }));
}

/** Writes a day as one Arrow table, which remembers what became of its files. Few profiles are in memory at once. */
export async function reduceDay(day: DayFiles, table: string, keepBending: boolean): Promise<void> {
  const queue = new PassThrough({ objectMode: true }).on("error", () => {}); // The writer throws it.
  const origin = emptyReading<never>();
  const convert = (profile: Profile): Profile => (keepBending ? profile : { ...profile, bending: undefined });
  const writing = writeTable(table, queue, undefined, origin);
  const reading = readDay(day, async (source, file) => {
    const { items, ...rest } = await readPlainProfiles(source, file, convert);
    if (!queue.write(items)) await Promise.race([writing, new Promise((proceed) => queue.once("drain", proceed))]);
    return { ...rest, items: [] };
  }).then(
    (total) => {
      addReading(origin, total);
      queue.end();
    },
    (error: Error) => queue.destroy(error),
  );
  await writing.finally(() => reading);
}
