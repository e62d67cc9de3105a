import type { Network } from '../../railway/network.ts';
import { LAYERS, type Layer, type Running } from '../../railway/room/running.ts';
import type { Instant } from '../../railway/time.ts';
import type { Graph, GraphPath, ShownCorridor } from './frame.ts';

/** Lays trains' running along a corridor. A train that leaves it and comes back has two paths. */
export function graphOf(
  network: Network,
  corridor: ShownCorridor,
  running: Partial<Record<Layer, readonly Running[]>>,
  from: Instant,
  until: Instant,
): Graph {
  const byId = new Map(corridor.tracks.map((track) => [track.id, track]));
  const rowsByTrack = network.tracks.map(({ id }) => byId.get(id));
  const pathsOf = ({ label, strokes }: Running): GraphPath[] => {
    const paths: GraphPath[] = [];
    let points: number[] = [];
    for (const { from: origin, track, departure, arrival, shares: [first, last] = [0, 1] } of strokes) {
      const rows = rowsByTrack[track];
      if (!rows || arrival < from || departure > until) {
        points = [];
        continue;
      }
      const [start, end] = network.tracks[track]!.from === origin ? [rows.from, rows.to] : [rows.to, rows.from];
      const rowAt = (share: number): number => Math.round(100 * (start + share * (end - start))) / 100;
      if (points.at(-1) !== rowAt(first)) paths.push({ label, points: (points = []) });
      if (points.at(-2) !== departure - from) points.push(departure - from, rowAt(first));
      points.push(arrival - from, rowAt(last));
    }
    return paths;
  };
  const layers = Object.fromEntries(LAYERS.map((layer) => [layer, running[layer]?.flatMap(pathsOf) ?? []]));
  return { corridor: corridor.id, from, until, layers: layers as Graph['layers'] };
}
