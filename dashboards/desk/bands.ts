/** TransitMatters' breaks, as multiples of the timetabled headway. */
const BANDS = [
  ['bunched: up to 0.5×', 0.5],
  ['short: to 0.75×', 0.75],
  ['as timetabled: to 1.25×', 1.25],
  ['long: to 1.5×', 1.5],
  ['very long: to 2×', 2],
  ['gap: over 2×', Infinity],
] as const;

export const BAND_NAMES = BANDS.map(([name]) => name);

export function bandOf(seconds: number, timetabled: number): (typeof BAND_NAMES)[number] {
  return (BANDS.find(([, most]) => seconds <= most * timetabled) ?? BANDS[5])[0];
}
