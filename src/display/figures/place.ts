/** Each picks the bin, the nearest level or the time that holds it. The figure shows the directions that are left. */
export interface Place {
  /** Degrees east. */
  lon?: number;
  /** Degrees north. */
  lat?: number;
  /** Metres of altitude, or of impact altitude. */
  altitude?: number;
  /** Hectopascals. */
  pressure?: number;
  /** In a record: a day, month or season, such as `2003-07-15`, `2003-07` or `JJA2003`. */
  time?: string;
}
