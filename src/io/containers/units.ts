import { ContentError } from "../../base/errors.js";
import { STANDARD_GRAVITY_M_S2, ZERO_CELSIUS_K } from "../../science/physics/constants.js";
import { textAttribute, type Variable } from "./dataset.js";
import type { Conversion } from "./packing.js";

/** For each unit that the program works in: the spellings that convert to it, their scale, and their offset. */
const SPELLINGS = {
  K: [
    [/^(°?k|kelvins?|deg(rees?)?k(elvin)?)$/, 1],
    [/^(°?c|celsius|deg(rees?)?c(elsius)?)$/, 1, ZERO_CELSIUS_K],
  ],
  m: [
    [/^(m|met(er|re)s?)$/, 1],
    [/^(km|kilomet(er|re)s?)$/, 1000],
  ],
  hPa: [
    [/^(hpa|mb|mbars?|millibars?|hectopascals?)$/, 1],
    [/^(pa|pascals?|nm-2|n\/m2)$/, 0.01],
    [/^(kpa|kilopascals?)$/, 10],
  ],
  "kg/kg": [
    [/^(1|kg\/kg|kilogram(\/|per)kilogram|kgkg-1|g\/g|gg-1)$/, 1],
    [/^(g(rams?)?\/kg|gkg-1)$/, 0.001],
  ],
  "kg/m3": [[/^(kg\/m3|kgm-3)$/, 1]],
  "1": [[/^1?$/, 1]],
  "N-units": [[/^(1|n|n-?units?|1e-0?6|ppm)$/, 1]],
  gpm: [
    [/^(gpm|m|(geopotential)?met(er|re)s?)$/, 1],
    [/^(dam|gpdam)$/, 10],
    [/^km$/, 1000],
    [/^(m2s-2|m2\/s2|j\/kg|jkg-1)$/, 1 / STANDARD_GRAVITY_M_S2],
  ],
} satisfies Record<string, [RegExp, number, number?][]>;

export type Unit = keyof typeof SPELLINGS;

/** Also reads a name with its symbol, as `Hectopascal(hPa)`, if both mean the same. */
export function findConversion(units: string, target: Unit): Conversion | undefined {
  const known: [RegExp, number, number?][] = SPELLINGS[target];
  const rowOf = (text: string): (typeof known)[number] | undefined => {
    const plain = text.replace("−", "-").replace(/[\s_*^.·+()[\]{}]/g, "");
    return known.find(([pattern]) => pattern.test(plain));
  };
  const spelling = units.normalize("NFKC").toLowerCase();
  const [name, symbol = ""] = spelling.split(/[([]/);
  const match = rowOf(spelling) ?? (rowOf(name) === rowOf(symbol) ? rowOf(name) : undefined);
  return match && { scale: match[1], offset: match[2] ?? 0 };
}

/** Files of one kind repeat their units, which would take as long to match as the values take to convert. */
const remembered = new Map<string, Partial<Record<Unit, Conversion>>>();
const REMEMBERED_SPELLINGS = 256;

function rememberedConversion(units: string, target: Unit): Conversion | undefined {
  const known = remembered.get(units) ?? {};
  if (known[target]) return known[target];
  if (remembered.size < REMEMBERED_SPELLINGS) remembered.set(units, known);
  known[target] = findConversion(units, target);
  return known[target];
}

/** From the units that a variable states, or else those that its format prescribes, to `target`. */
export function conversionOf(variable: Variable, target: Unit, prescribed = ""): Conversion {
  const units = textAttribute(variable, "units") || prescribed;
  const conversion = rememberedConversion(units, target);
  if (conversion) return conversion;
  const fault = units ? `is in "${units}", which cannot be converted to ${target}` : "states no units";
  throw new ContentError(`${variable.name} ${fault}. Correct its units attribute`);
}
