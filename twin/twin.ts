import { ownEvent, type JournalEntry, type Rejection, type TwinOutput } from '../railway/events.ts';
import type { Railway } from '../railway/railway.ts';
import { parseInstant, type Instant } from '../railway/time.ts';
import { amend, clear, declare, update } from './incidents/declared.ts';
import { detect } from './incidents/detect.ts';
import { reviewOutlooks } from './incidents/duration.ts';
import { summaryOf, type IncidentSummary } from './incidents/record.ts';
import { watchRecovery } from './incidents/recovery.ts';
import { closeOldOutcomes } from './ledger.ts';
import { measure, type TwinKpis } from './measures.ts';
import { takeCount } from './passengers/counts.ts';
import { watchCrowds } from './passengers/crowding.ts';
import { considerReplanning, receiveFailure, receivePlan } from './planning/requests.ts';
import { Refusal } from './refusal.ts';
import { watchFailures } from './roster/failures.ts';
import { tidyRoster } from './roster/muster.ts';
import { defaultSettings, type TwinSettings } from './settings.ts';
import { hashOf, restore, snapshotOf, type TwinSnapshot } from './snapshot.ts';
import { emptyState } from './state.ts';
import { watchFeeds } from './trains/feeds.ts';
import { follow, rename, watchTrains } from './trains/follow.ts';
import { sightingOf } from './trains/sighting.ts';
import { World } from './world.ts';

export interface TwinReport {
  /** Those that were confirmed, in the order in which they were detected. */
  readonly incidents: IncidentSummary[];
  /** How many took force. */
  readonly plans: number;
  readonly kpis: TwinKpis;
  readonly stateHash: string;
}

/** The railway as its journal tells it. The same entries always give the same state and the same outputs. */
export class Twin {
  private readonly world: World;

  constructor(railway: Railway, settings: Partial<TwinSettings>, snapshot?: TwinSnapshot) {
    const state = snapshot ? restore(railway, snapshot) : emptyState();
    this.world = new World(railway, { ...defaultSettings(railway.rules), ...settings }, state);
  }

  apply(entry: JournalEntry, offset: number): TwinOutput[] {
    const { world } = this;
    const time = parseInstant(entry.time, world.railway.timeZone);
    try {
      dispatch(world, entry, time);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const rejection: Rejection = { reason: error.reason, message: error.message, input: JSON.stringify(entry) };
      world.publish('rejected', 'event.rejected', rejection);
    }
    return world.notices.splice(0).map(({ topic, type, data }, index) => ({
      topic,
      event: ownEvent(type, `${offset}-${index}`, world.format(Math.max(time, world.now)), data),
    }));
  }

  snapshot(): TwinSnapshot {
    return snapshotOf(this.world.state);
  }

  report(): TwinReport {
    const { world } = this;
    const { closed, incidents, planning } = world.state;
    const confirmed = [...closed, ...incidents].filter(({ confirmedAt }) => confirmedAt !== null);
    return {
      incidents: confirmed.sort((a, b) => a.detectedAt - b.detectedAt).map((each) => summaryOf(world, each)),
      plans: planning.adopted,
      kpis: measure(world),
      stateHash: hashOf(world.state),
    };
  }
}

function dispatch(world: World, entry: JournalEntry, time: Instant): void {
  switch (entry.type) {
    case 'train.arrived':
    case 'train.departed':
    case 'train.positioned':
      return follow(world, sightingOf(world.railway.network, entry, time));
    case 'train.renamed':
      return rename(world, entry.data.train, entry.data.to);
    case 'passengers.counted':
      return takeCount(world, entry, time);
    case 'incident.amended':
      return amend(world, entry, time);
    case 'incident.declared':
      declare(world, entry.data, time);
      break;
    case 'incident.updated':
      update(world, entry.data, time);
      break;
    case 'incident.cleared':
      clear(world, entry.data.incident, time);
      break;
    case 'plan.solved':
      receivePlan(world, entry.data.request, entry.data.plan);
      break;
    case 'plan.failed':
      receiveFailure(world, entry.data.request, entry.data.reason);
      break;
    case 'clock.ticked':
      tick(world, time);
  }
  considerReplanning(world);
}

function tick(world: World, time: Instant): void {
  const { state, settings } = world;
  if (time <= state.now) return;
  const newPeriod = Math.floor(time / settings.kpisEvery) > Math.floor(state.now / settings.kpisEvery);
  state.now = time;
  watchFeeds(world);
  watchTrains(world);
  reviewOutlooks(world);
  watchFailures(world);
  detect(world);
  watchRecovery(world);
  if (!newPeriod) return;
  tidyRoster(world);
  closeOldOutcomes(world);
  watchCrowds(world);
  if (state.trains.size > 0 || state.crowds) world.publish('kpis', 'kpis.measured', measure(world));
}
