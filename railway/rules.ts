import type { Seconds } from './time.ts';

/** The operating limits of one railway. */
export interface Rules {
  /** Between following trains, on a track that states no headway of its own. */
  readonly headway: Seconds;
  /** From one train leaving a track to an opposing train entering it. */
  readonly opposingHeadway: Seconds;
  /** From one train leaving a platform to the next reaching it. */
  readonly platformMargin: Seconds;
  /** A late train may cut a longer timetabled dwell down to this. */
  readonly leastDwell: Seconds;
  /** At a turning place that states no time of its own. */
  readonly turnTime: Seconds;
  /** To empty a train that ends short of its destination, before it may be stabled. */
  readonly emptyingTime: Seconds;
  /** The share of a timetabled run time that a late train can make up. */
  readonly runSupplement: number;
  readonly waitBetweenStations: boolean;
  /** Where waiting between stations is forbidden, how much longer than timetabled a run may take. */
  readonly runExtension: Seconds;
  readonly earlyAllowance: Seconds;
  /** How long an instruction needs to reach a driver. Until then a train can only be held. */
  readonly leadTime: Seconds;
}

export const METRO_RULES: Rules = {
  headway: 90,
  opposingHeadway: 60,
  platformMargin: 30,
  leastDwell: 30,
  turnTime: 120,
  emptyingTime: 45,
  runSupplement: 0,
  waitBetweenStations: false,
  runExtension: 60,
  earlyAllowance: 0,
  leadTime: 60,
};

export const MAIN_LINE_RULES: Rules = {
  ...METRO_RULES,
  headway: 180,
  platformMargin: 60,
  turnTime: 300,
  emptyingTime: 90,
  waitBetweenStations: true,
};
