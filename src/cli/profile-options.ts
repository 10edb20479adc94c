import { type Command, Option } from "commander";
import type { ProfileChoice } from "../science/profiles/wanted.js";
import { addGroup, list } from "./arguments.js";

export interface ProfileFlags {
  mission?: string[];
  receiver?: string[];
  centre?: string[];
  center?: string[];
}

/** Adds the flags of `ProfileChoice`. */
export function addProfileOptions(command: Command): Command {
  return addGroup(command, "For choosing profiles", [
    new Option("--mission <names>", "use only these missions or satellites, such as CHAMP,Metop-A").argParser(list),
    new Option("--receiver <names>", "use only these receivers, such as MTPA,C2E3").argParser(list),
    new Option(
      "--centre <names>",
      "use only these processing centres, the preferred first, such as UCAR,ROMSAF",
    ).argParser(list),
    new Option("--center <names>").argParser(list).hideHelp(),
    new Option("--direction <direction>", "use only rising or setting occultations"),
  ]);
}

/** Puts those flags under the keys of `ProfileChoice`, and leaves the others. */
export function withProfileChoice<Flags extends ProfileFlags>({
  mission,
  receiver,
  centre,
  center,
  ...others
}: Flags): Omit<Flags, keyof ProfileFlags> & ProfileChoice {
  return { ...others, missions: mission, receivers: receiver, centres: centre ?? center };
}
