import { InvalidArgumentError } from "commander";
import { anyNumber } from "./arguments.js";

export const STYLE = "contours (the default), or cells, each in the colour of its own value";

export function numbers(text: string): number[] {
  return text.replaceAll("−", "-").split(/[,:/]/).map(anyNumber);
}

export function levels(text: string): number | number[] {
  const all = numbers(text);
  return all.length === 1 ? all[0] : all;
}

/** For an option that is given once for each variable, as `name=value`. */
export function byVariable<T>(
  parse: (text: string) => T,
): (text: string, earlier?: Record<string, T>) => Record<string, T> {
  return (text, earlier) => {
    const [name, value] = text.split("=");
    if (value === undefined) throw new InvalidArgumentError(`Name the variable, as dry_temperature_bias=${text}.`);
    return { ...earlier, [name]: parse(value) };
  };
}
