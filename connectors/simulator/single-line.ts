import type { PlatformIndex, TrackIndex } from '../../railway/network.ts';
import type { Step, Train } from './train.ts';

/** No single line is longer than this many runs. */
const LONGEST_WAY = 40;

/** A track or a platform. */
type Piece = number;
const onTrack = (track: TrackIndex): Piece => 2 * track;
const onPlatform = (platform: PlatformIndex): Piece => 2 * platform + 1;

/**
 * The train that this one would come face to face with, with no refuge between them, if it made its next move. So a way
 * is given only as a whole, whatever order the plan had in mind.
 */
export function facing(train: Train, others: Iterable<Train>): Train | undefined {
  const way = untilItTurns(wayOf(train).slice(Number(pieceOf(train) !== undefined)));
  const positions = new Map(way.map((piece, at) => [piece, at] as const).reverse());
  for (const other of others) {
    const piece = other === train || other === train.pushes || other.pushes === train ? undefined : pieceOf(other);
    const at = piece === undefined ? undefined : positions.get(piece);
    // One that is on the way's first piece is for the signals, unless it is to turn and come back over it.
    if (at !== undefined && comesBack(way, at, wayOf(other))) return other;
  }
  return undefined;
}

/** Whether a train at `way[at]` keeps to the way until it comes against it over its first piece. */
function comesBack(way: readonly Piece[], at: number, theirs: readonly Piece[]): boolean {
  for (const piece of theirs.slice(1)) {
    if (piece === way[at - 1]) at--;
    else if (piece === way[at + 1]) at++;
    else return false;
    if (at === 0) return true;
  }
  return false;
}

function pieceOf({ state, last }: Train): Piece | undefined {
  if (state === 'running') return onTrack(last!.track);
  return state === 'standing' && last!.platform !== null ? onPlatform(last!.platform) : undefined;
}

/** From where a train is, until it is off the line: in a stabling, or where there is room for all. */
function wayOf(train: Train): Piece[] {
  const { state, last, work } = train;
  const way: Piece[] = [];
  const follow = ({ track, platform, stables }: Step): boolean => {
    way.push(onTrack(track));
    if (platform !== null) way.push(onPlatform(platform));
    return platform !== null && !stables;
  };
  if (state === 'running' && !follow(last!)) return way;
  if (state === 'standing' && last!.platform !== null) way.push(onPlatform(last!.platform));
  if (state === 'standing' && last!.stables) return way;
  work.slice(0, LONGEST_WAY).every(follow);
  return way;
}

function untilItTurns(way: Piece[]): Piece[] {
  const turns = way.findIndex((piece, at) => piece === way[at - 2]);
  return turns < 0 ? way : way.slice(0, turns);
}
