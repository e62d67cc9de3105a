import { ensure, leastBy } from '../collections.ts';
import type { Network, PlaceIndex, Platform, SectionIndex, Track } from '../network.ts';

/** A track, in a direction that trains may use it. */
interface Hop {
  readonly track: Track;
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
}

/** Hops that one train can run one after another without reversing. */
export interface Way {
  readonly hops: readonly Hop[];
  readonly metres: number;
}

interface Reached {
  readonly hop: Hop;
  readonly metres: number;
  readonly previous: Reached | null;
  /** Shared by all ways with the same first hop. */
  readonly seen: Set<Hop>;
}

/** As a multiple of the shortest way. It keeps a search from covering the whole network. */
const LONGEST_ALTERNATIVE = 4;

/** Where trains can be driven on a network. */
export class Ways {
  readonly network: Network;
  private readonly leaving: Hop[][];
  private readonly onward = new Map<Hop, Hop[]>();

  constructor(network: Network) {
    this.network = network;
    this.leaving = network.places.map(() => []);
    for (const track of network.tracks) {
      this.leaving[track.from]!.push({ track, from: track.from, to: track.to });
      if (track.bothWays) this.leaving[track.to]!.push({ track, from: track.to, to: track.from });
    }
  }

  hopsFrom(place: PlaceIndex): readonly Hop[] {
    return this.leaving[place]!;
  }

  platformsAt(place: PlaceIndex): Platform[] {
    return this.network.places[place]!.platforms.map((index) => this.network.platforms[index]!);
  }

  /** Which end of the platform the section lies at; -1 for neither. */
  endOf(platform: Platform, section: SectionIndex): number {
    return platform.ends.findIndex((end) => end.some((track) => this.network.tracks[track]!.section === section));
  }

  joins(platform: Platform, track: Track): boolean {
    if (this.network.places[platform.place]!.crossover) return this.endOf(platform, track.section) >= 0;
    return platform.ends[0].includes(track.index) || platform.ends[1].includes(track.index);
  }

  /** The shortest way to `place` for each first and last hop, shortest first. */
  shortest(firsts: readonly Hop[], place: PlaceIndex): Way[] {
    const found: Way[] = [];
    const frontier = new Set(firsts.map((hop) => this.extend(null, hop)));
    while (frontier.size > 0) {
      const nearest = leastBy(frontier, ({ metres }) => metres)!;
      if (found[0] && nearest.metres > LONGEST_ALTERNATIVE * found[0].metres) break;
      frontier.delete(nearest);
      if (nearest.hop.to === place) found.push(wayTo(nearest));
      else
        for (const hop of this.hopsAfter(nearest.hop))
          if (!nearest.seen.has(hop)) frontier.add(this.extend(nearest, hop));
    }
    return found;
  }

  private extend(previous: Reached | null, hop: Hop): Reached {
    const metres = (previous?.metres ?? 0) + this.network.sections[hop.track.section]!.metres;
    return { hop, previous, metres, seen: (previous?.seen ?? new Set<Hop>()).add(hop) };
  }

  private hopsAfter(hop: Hop): Hop[] {
    return ensure(this.onward, hop, () => {
      const others = this.hopsFrom(hop.to).filter(({ track }) => track.section !== hop.track.section);
      const platforms = this.platformsAt(hop.to);
      if (platforms.length === 0) return others;
      return others.filter(({ track }) => platforms.some((platform) => this.leadsThrough(platform, hop.track, track)));
    });
  }

  private leadsThrough(platform: Platform, incoming: Track, outgoing: Track): boolean {
    const reverses = this.endOf(platform, incoming.section) === this.endOf(platform, outgoing.section);
    return !reverses && this.joins(platform, incoming) && this.joins(platform, outgoing);
  }
}

function wayTo(end: Reached): Way {
  const hops: Hop[] = [];
  for (let at: Reached | null = end; at; at = at.previous) hops.push(at.hop);
  return { hops: hops.reverse(), metres: end.metres };
}
