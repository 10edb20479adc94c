// Where not to trust a variable. Each entry applies to the names that it matches.

interface Limit {
  subject: string;
  names: RegExp;
  text: string;
}

const LIMITS: readonly Limit[] = [
  {
    subject: "Dry temperature and dry pressure",
    names: /^dry_/,
    text:
      "Dry quantities neglect water vapour. In the moist troposphere, below about 10 km in the tropics and 5 km near " +
      "the poles, dry temperature is colder than the air, by tens of kelvin near the ground, and dry pressure is higher. " +
      "Above 30 km both lean on the background of the retrieval.",
  },
  {
    subject: "Refractivity and bending angle",
    names: /^(refractivity|bending_angle)/,
    text:
      "Profiles end at different heights in the lower troposphere, moist ones highest, so the lowest levels " +
      "stand for dry air more than for moist air.",
  },
  {
    subject: "Physical temperature and humidity",
    names: /^(temperature|specific_humidity|ta|hus)(_|$)/,
    text:
      "An occultation cannot tell temperature from humidity by itself. In the troposphere both lean on the model " +
      "that the retrieval used, and humidity above it is that model's alone.",
  },
  {
    subject: "The tropopause",
    names: /tropopause|cold_point/,
    text:
      "Near the subtropical jets a mean mixes a high and a low tropopause. The cold point has a clear meaning only in " +
      "the tropics, and in polar winter the lapse rate marks no sharp tropopause either.",
  },
  {
    subject: "Sampling error and corrected means",
    names: /_(sampling_error|corrected)/,
    text:
      "The sampling error is estimated from the reference, so it misses whatever the reference does not resolve. " +
      "A monthly-mean reference has no weather.",
  },
  {
    subject: "Bias, random error and total error",
    names: /_(bias|random_error|standard_error|total_error)/,
    text:
      "These are differences from the reference, and include its errors. Its coarse levels appear as a bias of up to " +
      "2 K at the tropical tropopause, and it is not independent where it has assimilated the same occultations.",
  },
  {
    subject: "Uncertainties",
    names: /_uncertainty/,
    text: "An uncertainty is one standard deviation. Its systematic part is a stated figure, not measured from these data.",
  },
  {
    subject: "Anomalies and trends",
    names: /_(anomaly|trend|annual_cycle)/,
    text:
      "A change of mission or processing can pass for a trend, and the error of a trend does not include it. In a short " +
      "record ENSO and the QBO do so too. About one cell in twenty is significant by chance.",
  },
  {
    subject: "Differences",
    names: /_difference/,
    text: "About one cell in twenty differs by more than twice its uncertainty by chance, and neighbours do so together.",
  },
];

export const EVERYWHERE =
  "Neighbouring cells are not independent: levels are closer than the 1 km that occultations resolve, and bins may " +
  "overlap. A mean of few profiles is a poor one, so look at the count. A cell with too few is missing, never zero.";

export function limitsOf(names: readonly string[]): Limit[] {
  return LIMITS.filter((limit) => names.some((name) => limit.names.test(name)));
}
