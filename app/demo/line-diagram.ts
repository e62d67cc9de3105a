import { progressOf, type Train } from '../../connectors/simulator/train.ts';
import type { Blockage } from '../../railway/incident.ts';
import type { Network, PlaceIndex } from '../../railway/network.ts';
import { isWrongLine } from '../../railway/plan/geometry.ts';
import type { Instant } from '../../railway/time.ts';

const WIDTH = 76;
const MOST_PLACES = 26;

export const DIAGRAM_KEY = '> < trains   o stations   X closed track';

/** The two directions of a line, with its trains where they really are. A long line is cut down around the blockage. */
export function lineDiagram(
  network: Network,
  line: readonly PlaceIndex[],
  blockage: Blockage,
  trains: readonly Readonly<Train>[],
  now: Instant,
): string[] {
  const blocked = line.indexOf(blockage.between[0]);
  const first = Math.max(0, Math.min(blocked - MOST_PLACES / 2, line.length - MOST_PLACES));
  const shown = line.slice(first, first + MOST_PLACES);
  const pitch = Math.min(8, Math.floor((WIDTH - 1) / (shown.length - 1)));
  const width = pitch * (shown.length - 1) + 1;
  const [right, left] = [Array<string>(width).fill('-'), Array<string>(width).fill('-')];
  if (blockage.start <= now && now < blockage.end) {
    const column = (blocked - first) * pitch;
    for (const row of [right, left]) row.fill('X', column + 1, column + pitch);
  }
  for (const train of trains) {
    const { last, state } = train;
    if (!last || state === 'stabled') continue;
    const [from, to] = [shown.indexOf(last.from), shown.indexOf(last.to)];
    if (from < 0 || to < 0) continue;
    const column = Math.round(pitch * (from + (to - from) * progressOf(train, now)));
    const wrongLine = isWrongLine(network, last);
    (to > from === wrongLine ? left : right)[column] = to > from ? '>' : '<';
  }
  const [start, end] = [network.places[shown[0]!]!.name, network.places[shown.at(-1)!]!.name];
  const stations = shown.map(() => 'o').join(' '.repeat(pitch - 1));
  return [right.join(''), stations, left.join(''), `${start} ${end.padStart(width - start.length - 1)}`];
}
