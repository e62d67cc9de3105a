import type { ServiceKpis } from '../railway/kpis/kpis.ts';
import { lateTrains } from './incidents/recovery.ts';
import { serviceKpis } from './ledger.ts';
import type { TrainLife } from './life-cycles.ts';
import type { Crowds } from './state/passengers.ts';
import { healthOfFeeds, type FeedHealth } from './trains/feeds.ts';
import type { World } from './world.ts';

/** The data of `kpis.measured`. The figures cover the whole journal; `trains` and `feeds` are as they stand. */
export interface TwinKpis extends ServiceKpis {
  /** No confirmed incident is open, and the last closed with the trains on time; or, with none so far, none is late. */
  readonly timetableRegained: boolean;
  readonly regainedAt: string | null;
  readonly trains: Partial<Record<TrainLife, number>>;
  readonly feeds: readonly FeedHealth[];
  /** Null with neither counts nor a demand of the railway's own. */
  readonly passengers: Crowds | null;
  readonly lateReports: number;
  readonly unmatchedReports: number;
  readonly platformChanges: number;
}

export function measure(world: World): TwinKpis {
  const { incidents, closed, counts } = world.state;
  const last = closed.at(-1);
  const onTime = last ? last.regained === true : lateTrains(world).length === 0;
  const timetableRegained = onTime && incidents.every(({ life }) => life === 'suspected');
  const trains: TwinKpis['trains'] = {};
  for (const { life } of world.state.trains.values()) trains[life] = (trains[life] ?? 0) + 1;
  return {
    ...serviceKpis(world),
    timetableRegained,
    regainedAt: timetableRegained && last ? world.format(last.closedAt!) : null,
    trains,
    feeds: healthOfFeeds(world),
    passengers: world.state.crowds,
    lateReports: counts.lateReports,
    unmatchedReports: counts.unmatchedReports,
    platformChanges: counts.platformChanges,
  };
}
