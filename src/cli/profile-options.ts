import type { Command } from "commander";
import type { ProfileChoice } from "../science/profiles/wanted.js";
import { list } from "./arguments.js";

export interface ProfileFlags {
  mission?: string[];
  receiver?: string[];
  centre?: string[];
  center?: string[];
}

/** Adds the flags of `ProfileChoice`. */
export function addProfileOptions(command: Command): Command {
  return command
    .option("--mission <names>", "use only these missions, such as CHAMP,Metop", list)
    .option("--receiver <names>", "use only these receivers, such as MTPA,C2E3", list)
    .option("--centre <names>", "use only these processing centres, the preferred first, such as UCAR,ROMSAF", list)
    .addOption(command.createOption("--center <names>").argParser(list).hideHelp())
    .option("--direction <direction>", "use only rising or setting occultations");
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
