import type { Incident } from '../railway/incident.ts';
import { incidentFrom } from '../railway/incident-from.ts';
import type { IncidentReport } from '../railway/incident-report.ts';
import { InputError } from '../railway/input-error.ts';
import type { Network, PlaceIndex, PlatformIndex, TrackIndex } from '../railway/network.ts';
import { tripOf } from '../railway/timetable/extra-trips.ts';
import type { CallRef } from '../railway/timetable/timetable.ts';
import { particularsOf } from './incidents/particulars.ts';
import type { Fix } from './state/train.ts';
import type { World } from './world.ts';

/** Finds in a new edition of a railway, by their ids, the things that an old one numbered. Undefined means gone. */
export class Renumbering {
  readonly place: (old: PlaceIndex) => PlaceIndex | undefined;
  readonly track: (old: TrackIndex) => TrackIndex | undefined;
  private readonly platform: (old: PlatformIndex) => PlatformIndex | undefined;
  private readonly before: World;
  private readonly after: World;

  constructor(before: World, after: World) {
    this.before = before;
    this.after = after;
    const byId = <Index extends number>(
      items: (network: Network) => readonly { id: string; index: Index }[],
    ): ((old: Index) => Index | undefined) => {
      const indices = new Map(items(after.railway.network).map(({ id, index }) => [id, index]));
      return (old) => indices.get(items(before.railway.network)[old]!.id);
    };
    this.place = byId(({ places }) => places);
    this.track = byId(({ tracks }) => tracks);
    this.platform = byId(({ platforms }) => platforms);
  }

  /** Whether the same trip still makes this run. */
  keeps({ trip, call }: CallRef): boolean {
    const [old, now] = [this.before.trip(trip).calls, tripOf(this.after.railway, trip)?.calls];
    return [Math.max(0, call - 1), call].every((at) => now?.[at] && now[at].place === this.place(old[at]!.place));
  }

  fix(old: Fix): Fix | undefined {
    const track = this.track(old.track);
    if (track === undefined || !this.keeps(old)) return undefined;
    const platform = old.platform === null ? undefined : this.platform(old.platform);
    return { ...old, track, platform: platform ?? this.after.call(old).platform };
  }

  /** A stretch whose tracks have changed is found again by its ends. */
  incident(old: Incident, report: IncidentReport | null): Incident | undefined {
    return this.byIds(old) ?? ('between' in old ? this.byEnds(old, report) : undefined);
  }

  private byEnds(old: Extract<Incident, { between: unknown }>, report: IncidentReport | null): Incident | undefined {
    if (report === null && old.kind !== 'blockage') return undefined;
    const { id, start, end, outlook, spread, cause } = old;
    const detected = { kind: old.kind, start: this.after.format(start), duration: '1m' };
    try {
      const found = incidentFrom(this.after.railway, report ?? { ...detected, ...particularsOf(this.before, old) }, id);
      return { ...found, id, start, end, outlook, spread, cause, ...('stalled' in old && { stalled: old.stalled }) };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private byIds(old: Incident): Incident | undefined {
    let isGone = 'trip' in old && !this.keeps({ trip: old.trip, call: 'call' in old ? old.call : 0 });
    const found = <Index>(index: Index | undefined): Index => {
      isGone ||= index === undefined;
      return index!;
    };
    const tracks = (some: readonly TrackIndex[]): TrackIndex[] => some.map((track) => found(this.track(track)));
    const withdrawal = old.kind === 'failed-train' && old.withdrawal;
    const moved = {
      ...old,
      ...('place' in old && { place: found(this.place(old.place)) }),
      ...('between' in old && {
        between: [found(this.place(old.between[0])), found(this.place(old.between[1]))] as const,
        tracks: tracks(old.tracks),
      }),
      ...('lines' in old && { lines: old.lines.map(tracks) }),
      ...(withdrawal &&
        withdrawal.to !== null && { withdrawal: { ...withdrawal, to: this.place(withdrawal.to) ?? null } }),
    };
    return isGone ? undefined : moved;
  }
}
