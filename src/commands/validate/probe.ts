// Tells model fields from profiles, in a worker thread.

import { onlyDamage } from "../../base/errors.js";
import { isArchive, membersOf } from "../../io/containers/archives/archive.js";
import { Expansion } from "../../io/containers/archives/expansion.js";
import { fileSource } from "../../io/containers/bytes.js";
import { openProfiles } from "../../io/profiles/recognise.js";
import { type FieldRequest, fieldsOfFile } from "../../io/reference/find-fields.js";

const MEMBERS_TRIED = 3;

/** Looking for fields would unpack all of an archive, and one of occultations holds thousands of files. */
async function isArchiveOfProfiles(path: string): Promise<boolean> {
  const source = fileSource(path);
  try {
    if (!isArchive(source)) return false;
    let tried = 0;
    for await (const member of membersOf(source, new Expansion(source.size).deeper())) {
      const file = await openProfiles(member.source, member.name ?? "").catch(onlyDamage);
      file?.close();
      if (file || ++tried === MEMBERS_TRIED) return Boolean(file);
    }
    return false;
  } finally {
    source.close();
  }
}

export async function holdsFields(request: FieldRequest): Promise<boolean> {
  if (!request.isStore && (await isArchiveOfProfiles(request.path))) return false;
  return (await fieldsOfFile({ ...request, named: false })).length > 0;
}
