import { ensure, leastBy, preferring } from '../collections.ts';
import { LayoutError } from '../layout/layout.ts';
import { type Way, Ways } from '../layout/ways.ts';
import type { Network, Place, Platform, Track } from '../network.ts';
import { label } from '../places.ts';
import type { Pattern } from './patterns.ts';

interface Progress {
  readonly ways: readonly Way[];
  readonly metres: number;
}

/** Finds the way that trips take between their stops. */
export class Router {
  readonly ways: Ways;
  private readonly places = new Map<string, Place>();
  private readonly known = new Map<string, Way[]>();

  constructor(network: Network) {
    this.ways = new Ways(network);
    for (const place of network.places) for (const stop of place.stops) this.places.set(stop, place);
  }

  placeOf(stop: string): Place {
    const place = this.places.get(stop);
    if (!place) throw new LayoutError(`trips call at stop "${stop}", but no place lists it among its stops`);
    return place;
  }

  /** The platforms that bear the stop's id or, if none does, all of its place's. */
  platformsOf(stop: string): Platform[] {
    const all = this.ways.platformsAt(this.placeOf(stop).index).filter(({ through }) => !through);
    const own = all.filter((platform) => platform.stop === stop);
    return own.length > 0 ? own : all;
  }

  /** A way from each visit to the next: the shortest in all, such that at each stop one platform joins both. */
  route({ visits, trips }: Pattern): readonly Way[] {
    let reached: Progress[] = [{ ways: [], metres: 0 }];
    for (let next = 1; next < visits.length; next++) {
      const [from, to] = [visits[next - 1]!.stop, visits[next]!.stop];
      const options = this.between(from, to);
      reached = options.flatMap((way) => this.continueBy(reached, from, way) ?? []);
      if (reached.length > 0) continue;
      const [here, there] = [this.placeOf(from), this.placeOf(to)];
      const cause =
        options.length > 0 ? 'no platform joins the tracks that it comes and goes by' : 'no track leads there';
      throw new LayoutError(
        `trip "${trips[0]!.id}" cannot run from ${label(here)} to ${label(there)}: ${cause}`,
        here.index,
      );
    }
    const { turning } = this.placeOf(visits.at(-1)!.stop);
    const canTurn = ({ ways }: Progress): boolean =>
      turning?.from.includes(ways.at(-1)!.hops.at(-1)!.track.section) ?? false;
    return leastBy(preferring(reached, canTurn), ({ metres }) => metres)!.ways;
  }

  private continueBy(reached: readonly Progress[], stop: string, way: Way): Progress | undefined {
    const leaving = way.hops[0]!.track;
    const fitting = reached.filter(({ ways }) =>
      this.serves(stop, ways.at(-1)?.hops.at(-1)!.track ?? leaving, leaving),
    );
    const best = leastBy(fitting, ({ metres }) => metres);
    return best && { ways: [...best.ways, way], metres: best.metres + way.metres };
  }

  private between(from: string, to: string): Way[] {
    return ensure(this.known, JSON.stringify([from, to]), () => {
      const { network } = this.ways;
      const goal = this.placeOf(to).index;
      const starts = this.ways.hopsFrom(this.placeOf(from).index).filter(({ track }) => this.serves(from, track));
      const direct = starts.filter((hop) => hop.to === goal && this.serves(to, hop.track));
      if (direct.length > 0) {
        return direct.map((hop) => ({ hops: [hop], metres: network.sections[hop.track.section]!.metres }));
      }
      return this.ways.shortest(starts, goal).filter(({ hops }) => this.serves(to, hops.at(-1)!.track));
    });
  }

  private serves(stop: string, ...tracks: Track[]): boolean {
    const platforms = this.platformsOf(stop);
    const joinsAll = (platform: Platform): boolean => tracks.every((track) => this.ways.joins(platform, track));
    return platforms.length === 0 || platforms.some(joinsAll);
  }
}
