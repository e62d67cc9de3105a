import { leastBy } from '../collections.ts';
import type { Ways } from '../layout/ways.ts';
import type { Platform, Track } from '../network.ts';
import type { Rules } from '../rules.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Step } from './paths.ts';
import type { Call } from './timetable.ts';

export type DraftCall = { -readonly [Field in keyof Call]: Call[Field] };

/** A trip whose calls have their times, but as yet no tracks or platforms. */
export interface DraftTrip {
  readonly steps: readonly Step[];
  readonly calls: readonly DraftCall[];
}

/**
 * Gives each call its track and platform as a signaller would: in order of time, the first of its choices that is
 * clear, or else the one that comes nearest to being so.
 */
export function allocate(ways: Ways, rules: Rules, trips: readonly DraftTrip[]): void {
  const signaller = new Signaller(ways, rules);
  // A train's moves alternate: on to the first platform, into the first track, on to the second platform, and so on.
  const movesMade = new Int32Array(trips.length);
  for (const index of inOrderOfMoves(trips)) {
    const move = movesMade[index]!++;
    if (move % 2 === 0) signaller.givePlatform(trips[index]!, move / 2);
    else signaller.giveTrack(trips[index]!, (move + 1) / 2);
  }
}

/** A trip's index for each of its moves. Time and index are packed into one number, since those sort far faster. */
function inOrderOfMoves(trips: readonly DraftTrip[]): Float64Array {
  const moves = new Float64Array(trips.reduce((sum, { calls }) => sum + 2 * calls.length - 1, 0));
  const opening = trips.reduce((least, { calls }) => Math.min(least, calls[0]!.arrival), Infinity);
  let count = 0;
  trips.forEach(({ calls }, index) => {
    for (const call of calls) {
      moves[count++] = (call.arrival - opening) * trips.length + index;
      if (call !== calls.at(-1)) moves[count++] = (call.departure - opening) * trips.length + index;
    }
  });
  return moves.sort().map((move) => move % trips.length);
}

class Signaller {
  private readonly ways: Ways;
  private readonly rules: Rules;
  private readonly platformsLeft: Float64Array;
  private readonly tracks: { entered: Instant; left: Instant; towards: number }[];

  constructor(ways: Ways, rules: Rules) {
    this.ways = ways;
    this.rules = rules;
    this.platformsLeft = new Float64Array(ways.network.platforms.length).fill(-Infinity);
    this.tracks = ways.network.tracks.map(({ to }) => ({ entered: -Infinity, left: -Infinity, towards: to }));
  }

  givePlatform({ steps, calls }: DraftTrip, position: number): void {
    const call = calls[position]!;
    const platform = choose(steps[position]!.platforms, (option) => this.platformShortfall(option, call));
    if (!platform) return;
    call.platform = platform.index;
    this.platformsLeft[platform.index] = Math.max(this.platformsLeft[platform.index]!, call.departure);
  }

  giveTrack({ steps, calls }: DraftTrip, position: number): void {
    const [before, call] = [calls[position - 1]!, calls[position]!];
    const track = choose(steps[position]!.tracks, (option) => this.trackShortfall(option, before, call))!;
    call.track = track.index;
    const last = this.tracks[track.index]!;
    last.entered = before.departure;
    last.left = Math.max(last.left, call.arrival);
    last.towards = call.place;
  }

  private platformShortfall(platform: Platform, call: Call): Seconds {
    if (call.track !== null && !this.ways.joins(platform, this.ways.network.tracks[call.track]!)) return Infinity;
    return this.platformsLeft[platform.index]! + this.rules.platformMargin - call.arrival;
  }

  private trackShortfall(track: Track, before: Call, call: Call): Seconds {
    const { platforms } = this.ways.network;
    if (before.platform !== null && !this.ways.joins(platforms[before.platform]!, track)) return Infinity;
    const { entered, left, towards } = this.tracks[track.index]!;
    if (track.oneAtATime || towards !== call.place) return left + this.rules.opposingHeadway - before.departure;
    return track.headway - Math.min(before.departure - entered, call.arrival - left);
  }
}

/** `shortfall` is how much too soon the train would come, and infinite for an option that it cannot reach. */
function choose<Option>(options: readonly Option[], shortfall: (option: Option) => Seconds): Option | undefined {
  return options.length > 1 ? leastBy(options, (option) => Math.max(0, shortfall(option))) : options[0];
}
