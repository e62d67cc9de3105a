import { MAIN_LINE_RULES, type Rules } from '../../railway/rules.ts';
import type { Seconds } from '../../railway/time.ts';

// What the competition states in its rules and not in its tables. A node that the tables lack is passed over.

export const NAME = 'Elizabeth line';
export const TIME_ZONE = 'Europe/London';
/** A class 345 unit. */
export const VEHICLE_TYPE = { id: 'class-345', capacity: 1500 };

/** The tables have no date, so their one day is offered on each of these. The usual one has no change of clocks. */
export const DATES = { first: '2022-01-01', last: '2035-12-31', usual: '2022-05-24' };

export const RULES: Rules = {
  ...MAIN_LINE_RULES,
  headway: 90,
  opposingHeadway: 30,
  platformMargin: 30,
  turnTime: 420,
  emptyingTime: 0,
  earlyAllowance: 300,
  leadTime: 0,
  waitAtPasses: false,
  headwayOnExit: false,
  splitTrips: false,
};

/** Between two courses of a unit that does not reverse. */
export function changeTimeAt(node: string): Seconds {
  return node === 'PADTLL' ? 30 : 60;
}

/** The siding that `SA` means, by station. */
export const TURNBACK_SIDINGS: ReadonlyMap<string, string> = new Map([
  ['GIDEAPK', 'GIDEPKM'],
  ['CHDWLHT', 'CHDWHTT'],
]);

export const FREQUENCY_TABLE = 'PADTLL_WCHAPXR_TARGET_FREQUENCY';
export const REFERENCE_POINTS = [
  { node: 'PADTLL', direction: 'WB' },
  { node: 'WCHAPXR', direction: 'EB' },
] as const;
