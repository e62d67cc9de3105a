import type { Reading } from '../../infra/telemetry/instruments.ts';
import type { FeedReport, Journal } from '../loop/journal.ts';
import { wallClock, type LiveTwin } from './live-twin.ts';
import type { Parts } from './parts.ts';
import type { Workplace } from './workplace.ts';

/** The gauges as they stand. */
export function* readings(
  parts: Parts,
  twins: ReadonlyMap<number, LiveTwin>,
  workplace: Workplace | undefined,
): Generator<Reading> {
  const { rss, heapUsed } = process.memoryUsage();
  yield ['memory.bytes', rss, { kind: 'resident' }];
  yield ['memory.bytes', heapUsed, { kind: 'heap' }];
  yield ['ready', Number(parts.readiness().ready), {}];
  for (const { name, fault } of parts.all) yield ['part.working', Number(fault === null), { part: name }];
  if (!workplace) return;
  const { railways, history, config } = workplace;
  for (const [number, { behind }] of history)
    yield ['lag.events', behind, { railway: railways[number]!.name, role: 'history' }];
  for (const [number, { behind, journal }] of twins) {
    const railway = railways[number]!.name;
    yield ['lag.events', behind, { railway, role: 'twin' }];
    yield ['open.incidents', journal.twin.openIncidents, { railway }];
    yield ['trips.due', tripsDue(journal), { railway }];
    if (config.clock === 'wall' && journal.now > 0) yield ['clock.lag.seconds', wallClock() - journal.now, { railway }];
    for (const { source, ageSeconds, matchRate } of journal.twin.feeds()) {
      yield ['feed.age.seconds', ageSeconds, { railway, source }];
      if (matchRate !== null) yield ['feed.match.ratio', matchRate, { railway, source }];
    }
  }
}

/** So that an alert can tell a feed that has failed from a railway that is asleep. */
function tripsDue({ railway, now }: Journal): number {
  if (now === 0) return 0;
  const trips = railway.timetable.daysDuring(now, now + 1).flatMap((day) => day.trips);
  return trips.filter(({ calls }) => calls[0]!.departure <= now && now < calls.at(-1)!.arrival).length;
}

export interface TwinStatus extends Readonly<Journal['counts']> {
  readonly clock: string | null;
  readonly edition: string | undefined;
  readonly entries: number;
  readonly behind: number;
  readonly openIncidents: number;
  readonly isPlanning: boolean;
  readonly feeds: readonly FeedReport[];
  readonly stateHash: string;
}

/** Null for a railway whose twin is not running in this process. */
export function twinStatus(live: LiveTwin | undefined): TwinStatus | null {
  if (!live) return null;
  const { journal, behind } = live;
  const { twin, setup, offset, counts } = journal;
  return {
    clock: journal.now > 0 ? journal.time : null,
    edition: setup?.hash,
    entries: offset,
    behind: behind + journal.intake.undecided,
    ...counts,
    openIncidents: twin.openIncidents,
    isPlanning: twin.pendingRequest !== undefined,
    feeds: journal.feeds(),
    stateHash: twin.stateHash(),
  };
}
