import { ownEvent, type JournalEntry, type Rejection, type TwinOutput } from '../railway/events.ts';
import type { Forecast } from '../railway/forecast.ts';
import type { Spreads } from '../railway/incident-outlook.ts';
import type { IncidentSummary } from '../railway/incident-summary.ts';
import type { Railway } from '../railway/railway.ts';
import type { Picture, TakenAction } from '../railway/room/picture.ts';
import type { Layer, Running } from '../railway/room/running.ts';
import { parseInstant, type Instant } from '../railway/time.ts';
import type { CallRef } from '../railway/timetable/timetable.ts';
import { noteUnobserved } from './call-records.ts';
import { carryOver } from './carry-over.ts';
import { act } from './control/act.ts';
import { dropOldPins } from './control/pins.ts';
import { pictureOf } from './display/picture.ts';
import { runningOf } from './display/running.ts';
import { forecast } from './forecast/forecast.ts';
import { amend } from './incidents/amend.ts';
import { clear, declare, update } from './incidents/declared.ts';
import { detect } from './incidents/detect.ts';
import { reviewOutlooks } from './incidents/duration.ts';
import { summaryOf } from './incidents/record.ts';
import { watchRecovery } from './incidents/recovery.ts';
import { closeOldOutcomes } from './ledger.ts';
import { measure, type TwinKpis } from './measures.ts';
import { takeCount } from './passengers/counts.ts';
import { watchCrowds } from './passengers/crowding.ts';
import { receivePlan } from './planning/approval.ts';
import { considerReplanning, receiveFailure } from './planning/requests.ts';
import { Refusal } from './refusal.ts';
import { watchFailures } from './roster/failures.ts';
import { tidyRoster } from './roster/muster.ts';
import { defaultSettings, type TwinSettings } from './settings.ts';
import { hashOf, restore, snapshotOf, type TwinSnapshot } from './snapshot.ts';
import type { Habits } from './state/habits.ts';
import { emptyState } from './state/state.ts';
import { cancel } from './trains/cancel.ts';
import { healthOfFeeds, watchFeeds, type FeedHealth } from './trains/feeds.ts';
import { follow, rename, watchTrains } from './trains/follow.ts';
import { sightingOf } from './trains/sighting.ts';
import { World } from './world.ts';

const CALLS_AN_EVENT = 1000;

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
  private world: World;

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
      const rejection: Rejection = {
        reason: error.reason,
        message: error.message,
        input: JSON.stringify(entry),
        source: entry.source,
      };
      world.publish('rejected', 'event.rejected', rejection, JSON.stringify([entry.source, entry.id]));
    }
    while (world.calls.length > 0) {
      world.publish('calls', 'calls.recorded', { calls: world.calls.splice(0, CALLS_AN_EVENT) });
    }
    return world.notices.splice(0).map(({ topic, type, data, subject }, index) => {
      const event = ownEvent(type, `${offset}-${index}`, world.format(Math.max(time, world.now)), data);
      return { topic, event: subject === undefined ? event : { ...event, subject } };
    });
  }

  /** Goes just before the entry that tells of it, which brings out whatever there is to say. */
  reconfigure(railway: Railway, settings: Partial<TwinSettings>): void {
    const before = this.world;
    this.world = new World(railway, { ...defaultSettings(railway.rules), ...settings }, before.state);
    carryOver(before, this.world);
  }

  feeds(): FeedHealth[] {
    return healthOfFeeds(this.world);
  }

  /** By what it has learned so far, or by what it had at some other time. */
  forecast(habits: Habits = this.world.state.habits): Forecast {
    return forecast(this.world, habits);
  }

  picture(): Picture {
    return pictureOf(this.world);
  }

  running(from: Instant, until: Instant): Record<Layer, Running[]> {
    return runningOf(this.world, from, until);
  }

  /** Undefined if it has not been taken, or was long ago. */
  outcomeOf(action: string): TakenAction | undefined {
    return this.world.state.control.taken.find(({ id }) => id === action);
  }

  /** A twin in the same state that plans at once, and whose plans are to be looked at only. */
  fork(): Twin {
    const { railway, settings } = this.world;
    const fork = new Twin(railway, { ...settings, replan: true, approval: false }, this.snapshot());
    Object.assign(fork.world.state.planning, { pending: null, proposal: null, failures: 0 });
    return fork;
  }

  get railway(): Railway {
    return this.world.railway;
  }

  get now(): Instant {
    return this.world.now;
  }

  /** Those that controllers have ordered themselves. */
  get holds(): (CallRef & { until: Instant })[] {
    const { pins } = this.world.state.control;
    return pins.flatMap(({ pin, isMade }) =>
      isMade && pin.decision === 'hold' ? { ...pin.runs[0]!, until: pin.until } : [],
    );
  }

  get spreads(): Spreads {
    return this.world.state.spreads;
  }

  get pendingRequest(): string | undefined {
    return this.world.state.planning.pending?.request;
  }

  get isProposing(): boolean {
    return this.world.state.planning.proposal !== null;
  }

  get openIncidents(): number {
    return this.world.state.incidents.filter(({ life }) => life === 'confirmed').length;
  }

  stateHash(): string {
    return hashOf(this.world.state);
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
      stateHash: this.stateHash(),
    };
  }
}

function dispatch(world: World, entry: JournalEntry, time: Instant): void {
  switch (entry.type) {
    case 'train.arrived':
    case 'train.departed':
    case 'train.positioned':
      return follow(world, sightingOf(world.railway, entry, time));
    case 'train.renamed':
      return rename(world, entry.data.train, entry.data.to);
    case 'trip.cancelled':
      return cancel(world, entry, time);
    case 'passengers.counted':
      return takeCount(world, entry, time);
    case 'incident.amended':
      return amend(world, entry, time);
    case 'durations.learned':
      world.state.spreads = entry.data;
      return;
    case 'twin.configured':
      break;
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
      receivePlan(world, entry.data);
      break;
    case 'action.taken':
      act(world, entry);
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
  const periodOf = (instant: Instant): Instant => instant - (instant % settings.kpisEvery);
  const [isFirst, last, present] = [state.now === 0, periodOf(state.now), periodOf(time)];
  state.now = time;
  watchFeeds(world);
  watchTrains(world);
  reviewOutlooks(world);
  watchFailures(world);
  detect(world);
  watchRecovery(world);
  dropOldPins(world);
  if (present === last) return;
  tidyRoster(world);
  if (!isFirst) noteUnobserved(world, last, present);
  closeOldOutcomes(world);
  watchCrowds(world);
  if (state.trains.size > 0 || state.crowds) world.publish('kpis', 'kpis.measured', measure(world));
}
