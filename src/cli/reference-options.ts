import { type Command, Option } from "commander";
import { TIME_STAMPS } from "../io/reference/choice.js";
import { addGroup, anyNumber, list } from "./arguments.js";

export const REFERENCE = "model fields on pressure or model levels, as NetCDF, GRIB or Zarr";

/** Adds the flags of `ReferenceChoice`. Their values arrive under its keys. */
export function addReferenceOptions(command: Command): Command {
  const options = [
    new Option("--member <member>", "one member of an ensemble, by number or label"),
    new Option("--expver <version>", "one ECMWF experiment version (default: 1, else 5)"),
    new Option("--forecast-hour <hours>", "only forecasts this far ahead (default: the shortest)").argParser(anyNumber),
    new Option("--level-type <type>", "which levels to use where there are both").choices(["pressure", "model"]),
    new Option("--hybrid-levels <table>", "coefficients of the model levels: 60, 91, 137 or a file"),
    new Option("--field-names <names>", "variables to use, as temperature=T,geopotential=H").argParser(list),
    new Option("--pick <positions>", "one index along another dimension, as run=0").argParser(list),
    new Option(
      "--time-stamps <meaning>",
      "what a time without bounds marks: an instant, or that part of a mean",
    ).choices(TIME_STAMPS),
    new Option("--mean-length <length>", "the length of a mean without bounds, as month, 1d or 6h"),
  ];
  return addGroup(command, "For ambiguous model files", options);
}
