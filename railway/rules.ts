import type { Network, PlaceIndex } from './network.ts';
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
  /** And this share of the timetabled run time on top. */
  readonly runExtensionShare: number;
  readonly earlyAllowance: Seconds;
  /** How long an instruction needs to reach a driver. Until then a train can only be held. */
  readonly leadTime: Seconds;
  /** If not, a train that does not stop at a place leaves it in the second that it arrives. */
  readonly waitAtPasses: boolean;
  /** If not, the headway holds only on entering a track, and trains merely leave it in order. */
  readonly headwayOnExit: boolean;
  /** If not, a trip may lose its beginning or its end, but one vehicle serves what is left without a break. */
  readonly splitTrips: boolean;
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
  runExtensionShare: 0,
  earlyAllowance: 0,
  leadTime: 60,
  waitAtPasses: true,
  headwayOnExit: true,
  splitTrips: true,
};

export const MAIN_LINE_RULES: Rules = {
  ...METRO_RULES,
  headway: 180,
  platformMargin: 60,
  turnTime: 300,
  emptyingTime: 90,
  waitBetweenStations: true,
};

/** A place's own least turning time, or else the railway's. */
export function turnTimeAt({ network, rules }: { network: Network; rules: Rules }, place: PlaceIndex): Seconds {
  return network.places[place]!.turning?.time ?? rules.turnTime;
}
