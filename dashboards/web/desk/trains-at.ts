import type { Replay } from '../../desk/answers.ts';
import type { Lane, Placed } from '../room/diagram-layout.ts';

/** Where each train of a replay was at a time, as the control room's diagram takes it. */
export function trainsAt({ graph, lateness, corridor }: Replay, lanes: readonly Lane[], time: number): Placed[] {
  const [seconds, names] = [time - graph.from, new Set<string>()];
  return graph.layers.actual.flatMap(({ label, points }, path) => {
    const next = points.findIndex((value, index) => index % 2 === 0 && value > seconds);
    if (next <= 0) return [];
    const [left, from, reached, to] = points.slice(next - 2, next + 2) as [number, number, number, number];
    const between = (one: number, other: number): number => one + ((other - one) * (seconds - left)) / (reached - left);
    const [row, isRightward] = [between(from, to), (to === from ? (points[next + 3] ?? to) : to) > from];
    const here = lanes.filter((lane) => Math.min(lane.from, lane.to) <= row && row <= Math.max(lane.from, lane.to));
    const track = here.find((lane) => lane.to > lane.from === isRightward) ?? here[0];
    // A tag has room for the starting time, which the two directions may share.
    let name = isRightward ? `${label.slice(-5)}›` : `‹${label.slice(-5)}`;
    while (names.has(name)) name += '′';
    names.add(name);
    const train: Placed['train'] = {
      ...{ name, trip: label, line: '', empty: false, load: null, capacity: null, stoppedSince: null, ahead: [] },
      ...{ from: corridor.places[from]!, to: corridor.places[to]!, track: track?.id ?? '', fraction: between(0, 1) },
      // A shorter wait is only a long stop.
      state: to === from && reached - left >= 60 ? 'held' : 'inService',
      delaySeconds: between(lateness[path]![next / 2 - 1]!, lateness[path]![next / 2]!),
    };
    return { train, row, isRightward, lane: Math.sign(track?.lane ?? 0) };
  });
}
