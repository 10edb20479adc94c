// Every centre spells the satellites in its own way. These functions make the spellings comparable.

/** A mission, the key of one of its receivers, and the spellings of that in capitals without punctuation. */
const RECEIVERS: readonly [mission: string, key: string, spellings: RegExp][] = [
  ["CHAMP", "champ", /^(?:CHAMP|CHAM|CHMP|CHM|CHA1)$/],
  ["SAC-C", "sacc", /^(?:SACC|SAC)$/],
  ["GPS/MET", "gpsmet", /^(?:GPSM|GPSMET|GPSMETAS|MICROLAB1)$/],
  ["COSMIC-2", "cosmic2e$1", /^(?:C2E|COSMIC2E|COSMIC2FM|F7C2FM)([1-6])$/],
  ["COSMIC-1", "cosmic1c$1", /^(?:C00?|CO0|COSMIC1C|COSMIC1?C00|COSMIC1?FM|F3CFM|F3CC00)([1-6])$/],
  ["Metop", "metop$1", /^(?:METOP|MTP|MET)([ABC])$/],
  ["GRACE", "gracea", /^(?:GRACEA|GRAA|GRA1|GRC1|GRCA)$/],
  ["GRACE", "graceb", /^(?:GRACEB|GRAB|GRA2|GRC2|GRCB)$/],
  ["GRACE-FO", "gracec", /^(?:GRACEC|GRACEFO[C1])$/],
  ["GRACE-FO", "graced", /^(?:GRACED|GRACEFO[D2])$/],
  ["TerraSAR-X", "tsx", /^(?:TSX|TSRX|TERRASARX)$/],
  ["TanDEM-X", "tdx", /^(?:TDX|TDMX|TANDEMX)$/],
  ["PAZ", "paz", /^PAZ[1E]?$/],
  ["KOMPSAT-5", "kompsat5", /^(?:KOMPSAT5|KOM5)$/],
  ["C/NOFS", "cnofs", /^(?:CNOFS|CNFS|CNOF)$/],
  ["Sentinel-6", "sentinel6$1", /^(?:SENTINEL6|SE6|S6)([AB])$/],
  ["FY-3", "fy3$1", /^FY3([A-H])$/],
  ["Spire", "spires$1", /^(?:SPIRE)?S(\d{3})$/],
  ["GeoOptics", "geooptg$1", /^(?:GEOOPTG|GO)(\d\d)$/],
  ["PlanetiQ", "planetiqgn$1", /^(?:PLANETIQ)?GN(\d\d)$/],
];

/** Fleets whose members a format does not tell apart. */
const FLEETS = new Map([
  ["SPIRE", "Spire"],
  ["GEOOPTICS", "GeoOptics"],
  ["PLANETIQ", "PlanetiQ"],
]);

interface Receiver {
  key: string;
  mission: string;
}

const known = new Map<string, Receiver>();

function lookUp(receiver: string): Receiver {
  const cached = known.get(receiver);
  if (cached) return cached;
  const spelling = receiver.toUpperCase().replace(/[\s_/-]/g, "");
  const row = RECEIVERS.find(([, , spellings]) => spellings.test(spelling));
  const found = row
    ? { mission: row[0], key: spelling.replace(row[2], row[1]).toLowerCase() }
    : { mission: FLEETS.get(spelling) ?? receiver.trim(), key: spelling.toLowerCase() };
  if (known.size < 1000) known.set(receiver, found);
  return found;
}

/** One key for every spelling of a receiver: `C001`, `cosmic1c1` and `F3C-FM1` all give `cosmic1c1`. */
export function receiverKey(receiver: string): string {
  return lookUp(receiver).key;
}

/** The name of a receiver's mission, such as `COSMIC-1` or `Metop`. An unknown receiver is its own mission. */
export function missionOf(receiver: string): string {
  return lookUp(receiver).mission;
}

/** Whether a name stands for a whole fleet, and so for no one satellite. */
export function isFleet(receiver: string): boolean {
  return FLEETS.has(receiverKey(receiver).toUpperCase());
}

/** A transmitter as RINEX spells it: `g5`, `G005` and `G05` all give `G05`. Anything else is put in capitals. */
export function transmitterKey(transmitter: string): string {
  if (/^([A-Z]\d\d)?$/.test(transmitter)) return transmitter;
  const spelling = transmitter.trim().toUpperCase();
  const match = /^([GRECJIS]) ?(\d{1,3})$/.exec(spelling);
  return match ? match[1] + String(Number(match[2])).padStart(2, "0") : spelling;
}
