import { z } from 'zod';
import type { CircuitSite } from '../../railway/circuits.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Network } from '../../railway/network.ts';
import { MOST_BYTES } from '../feeds/decoder.ts';
import { readTable } from '../text/csv-table.ts';
import type { Source } from '../text/read-text.ts';

/** In feet, for a circuit whose length is not given. */
const USUAL_LENGTH = 400;
/** A crossover or a pocket track is placed by a running line no more circuits away than this. */
const MOST_HOPS = 8;

const id = z.union([z.int(), z.string()]).transform(String);
const routesSchema = z.array(
  z.object({
    TrackNum: z.int(),
    TrackCircuits: z.array(z.object({ SeqNum: z.int(), CircuitId: id, StationCode: z.string().nullish() })),
  }),
);
const graphSchema = z.array(z.object({ CircuitId: id, Neighbors: z.array(z.object({ CircuitIds: z.array(id) })) }));

/** WMATA's own files. Its routes list both tracks in one order, which trains on track 1 follow and those on track 2 reverse. */
export class Washington {
  private readonly network: Network;
  private readonly routes: z.output<typeof routesSchema> = [];
  private readonly graph: z.output<typeof graphSchema> = [];
  private readonly lengths = new Map<string, number>();

  constructor(network: Network) {
    this.network = network;
  }

  /** Says whether it is one of them. */
  take({ StandardRoutes, TrackCircuits }: Readonly<Record<string, unknown>>, file: string): boolean {
    const checked = <Value>(schema: z.ZodType<Value>, value: unknown): Value => {
      const result = schema.safeParse(value ?? []);
      if (result.success) return result.data;
      throw new InputError(`${result.error.issues[0]!.path.join('.')}: ${result.error.issues[0]!.message}`, { file });
    };
    for (const route of checked(routesSchema, StandardRoutes)) this.routes.push(route);
    for (const circuit of checked(graphSchema, TrackCircuits)) this.graph.push(circuit);
    return (StandardRoutes ?? TrackCircuits) !== undefined;
  }

  async takeLengths(source: Source): Promise<void> {
    for await (const rows of readTable(source, { columns: ['circuitid', 'circuitlength'], limitBytes: MOST_BYTES })) {
      for (const row of rows) this.lengths.set(row.require('circuitid'), Math.abs(Number(row.get('circuitlength'))));
    }
  }

  /** Gives warnings. */
  addTo(sites: Map<string, CircuitSite[]>): string[] {
    const unknown = new Set<string>();
    for (const { TrackNum, TrackCircuits } of this.routes) {
      const circuits = TrackCircuits.toSorted((a, b) => (a.SeqNum - b.SeqNum) * (TrackNum === 2 ? -1 : 1));
      let [from, since]: [string | undefined, string[]] = [undefined, []];
      for (const { CircuitId, StationCode } of circuits) {
        since.push(CircuitId);
        const to = StationCode ? this.placeOf(StationCode) : undefined;
        if (StationCode && to === undefined) unknown.add(StationCode);
        if (to === undefined) continue;
        for (const [circuit, site] of this.sitesBetween(from ?? to, to, since)) {
          const known = sites.get(circuit) ?? [];
          if (!known.some((each) => each.from === site.from && each.to === site.to))
            sites.set(circuit, [...known, site]);
        }
        [from, since] = [to, []];
      }
    }
    for (let hop = 0; hop < MOST_HOPS; hop++) {
      const beside = this.graph.flatMap(({ CircuitId, Neighbors }) => {
        const neighbour = Neighbors.flatMap(({ CircuitIds }) => CircuitIds).find((each) => sites.has(each));
        return sites.has(CircuitId) || neighbour === undefined ? [] : [[CircuitId, sites.get(neighbour)!] as const];
      });
      for (const [circuit, site] of beside) sites.set(circuit, site);
    }
    const unmapped = this.graph.filter(({ CircuitId }) => !sites.has(CircuitId)).length;
    return [
      ...(unknown.size > 0 ? [`The railway has no station with these codes: ${[...unknown].join(', ')}.`] : []),
      ...(unmapped > 0 ? [`Left out ${unmapped} circuits that are not near a route.`] : []),
    ];
  }

  /** The last circuit is the platform. Each other is placed by its middle. */
  private sitesBetween(from: string, to: string, circuits: readonly string[]): [string, CircuitSite][] {
    const lengths = circuits.slice(0, -1).map((circuit) => this.lengths.get(circuit) || USUAL_LENGTH);
    const total = lengths.reduce((sum, length) => sum + length, 0);
    let behind = 0;
    return circuits.map((circuit, at) => {
      const middle = from === to || at === lengths.length ? 1 : ((behind += lengths[at]!) - lengths[at]! / 2) / total;
      return [circuit, { from, to, fraction: middle === 1 ? 1 : Math.min(0.999, Math.round(1000 * middle) / 1000) }];
    });
  }

  /** A station's code is a part of its platforms' stop ids, such as PF_A15_C. */
  private placeOf(code: string): string | undefined {
    return this.network.places.find(({ id, stops }) => [id, ...stops].some((name) => name.split('_').includes(code)))
      ?.id;
  }
}
