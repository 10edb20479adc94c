/** The errors put into every simulated profile, at every level. Refractivity follows from temperature and pressure. */
export const PLANTED = { biasK: 0.5, noiseK: 1, pressureNoisePercent: 0.2 } as const;

export const SIMULATED_ATTRIBUTES = {
  simulated: "true",
  source: "Simulated by champclim. These are neither measurements nor an analysis.",
} as const;
