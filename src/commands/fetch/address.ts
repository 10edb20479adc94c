// Any public address: a file, a Zarr store, or a folder of a bucket.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { ContentError, fileError } from "../../base/errors.js";
import { someOf } from "../../base/words.js";
import { fileSource } from "../../io/containers/bytes.js";
import { signatureOf } from "../../io/containers/signature.js";
import { bucketOf, shown, within } from "../../io/sources/address.js";
import { listFolder } from "../../io/sources/bucket.js";
import { Entry, safeName } from "../../io/sources/cache.js";
import { download, type RemoteFile } from "../../io/sources/download.js";
import type { StepChoice } from "../../io/sources/store-steps.js";
import { type Plan, sum } from "./plan.js";
import type { Session } from "./session.js";
import { planStore } from "./store.js";

/** A file with such an ending begins with a signature, which a server's apology lacks. */
const SIGNED = /[._](nc4?|gz|tgz|zip|arrow|gri?b[12]?)$/i;

function fetchFile(file: RemoteFile, path: string, session: Session): Promise<void> {
  const attempt = async (): Promise<void> => {
    await download(session.http, file, path);
    const source = fileSource(path);
    const isUnknown = signatureOf(source) === "unknown";
    source.close();
    if (isUnknown && SIGNED.test(file.url.pathname)) throw new ContentError("it is not what its name says");
  };
  return session.untilSound(file.url, attempt, () => rmSync(path));
}

/** `files` go by their paths within the entry, which is the file itself if there is one with no name. */
function planFiles(entry: Entry, files: (RemoteFile & { name: string })[], session: Session): Plan {
  const bytes = sum(files.map((file) => file.bytes ?? 0));
  const run = async (work: string): Promise<void> => {
    const root = join(work, entry.name);
    const pathOf = (name: string): string => join(root, ...name.split("/").filter(Boolean).map(safeName));
    await session.inLanes(files, (file) => fetchFile(file, pathOf(file.name), session));
    entry.commit({ [entry.name]: root });
  };
  return {
    items: [{ timesMs: [], files: [{ entry, name: entry.name }] }],
    jobs:
      files.length > 0 ? [{ entry, bytes, keptBytes: bytes, passingBytes: 0, isDone: () => entry.holds(), run }] : [],
    isEstimate: files.some((file) => file.bytes === undefined),
  };
}

export async function planAddress(url: URL, choice: StepChoice, session: Session): Promise<Plan> {
  const file = session.entryOf(url);
  const folder = new Entry(file.folder, `${file.name}.files`, url);
  for (const entry of [file, folder]) if (entry.holds()) return planFiles(entry, [], session);

  // A server may refuse the bare name of a folder, or answer it with an index page. So only a name with the ending of
  // a file is asked for as one first.
  const seemsFile = /\.\w+$/.test(url.pathname) && !/\.zarr$/.test(url.pathname) && !file.isFolder();
  const asStore = (): Promise<Plan | undefined> => planStore(url, choice, session);
  const asFile = async (): Promise<Plan | undefined> => {
    session.requireNetwork(url);
    const found = url.pathname.endsWith("/") ? undefined : await session.probe(url);
    return found && planFiles(file, [{ ...found, name: "" }], session);
  };
  for (const attempt of seemsFile ? [asFile, asStore] : [asStore, asFile]) {
    const plan = await attempt();
    if (plan) return plan;
  }

  const { bucket } = bucketOf(url) ?? {};
  const { files = [], refused = [] } = bucket ? await listFolder(session.http, within(url, ""), bucket) : {};
  if (refused.length > 0)
    session.options.onWarning?.(`Passed over names that lead out of ${shown(url)}: ${someOf(refused)}.`);
  const visible = files.filter(({ name }) => !/(^|\/)\./.test(name));
  if (visible.length > 0) return planFiles(folder, visible, session);
  throw fileError(shown(url), "the server has no file or Zarr store there. Check the address, and that it is public");
}
