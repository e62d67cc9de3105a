import type { OutputTopic } from '../railway/events.ts';
import type { CallRecord } from '../railway/kpis/call-record.ts';
import type { PlaceIndex, TrackIndex } from '../railway/network.ts';
import type { Railway } from '../railway/railway.ts';
import { formatInstant, type Instant } from '../railway/time.ts';
import { tripOf } from '../railway/timetable/extra-trips.ts';
import type { Call, CallRef, Trip, TripKey } from '../railway/timetable/timetable.ts';
import type { TwinSettings } from './settings.ts';
import type { Timing } from './state/planning.ts';
import type { TwinState } from './state/state.ts';

export interface Notice {
  readonly topic: OutputTopic;
  readonly type: string;
  readonly data: unknown;
  readonly subject?: string;
}

export function runKey({ trip, call }: CallRef): string {
  return `${call} ${trip}`;
}

export function runOf(key: string): CallRef {
  return { trip: key.slice(key.indexOf(' ') + 1) as TripKey, call: parseInt(key) };
}

/** What each part of the twin works on: the railway, the state, and what there is to say about the present entry. */
export class World {
  readonly railway: Railway;
  readonly settings: TwinSettings;
  readonly state: TwinState;
  readonly notices: Notice[] = [];
  readonly calls: CallRecord[] = [];

  constructor(railway: Railway, settings: TwinSettings, state: TwinState) {
    this.railway = railway;
    this.settings = settings;
    this.state = state;
  }

  get now(): Instant {
    return this.state.now;
  }

  trip(key: TripKey): Trip {
    const trip = tripOf(this.railway, key);
    if (!trip) throw new Error(`The twin's state names trip ${key}, which is not in the timetable`);
    return trip;
  }

  call({ trip, call }: CallRef): Call {
    return this.trip(trip).calls[call]!;
  }

  /** The run to a call, by the plan in force or else by the timetable. */
  timing(run: CallRef): Timing {
    const planned = this.state.timings.size > 0 && this.state.timings.get(runKey(run));
    if (planned) return planned;
    const { calls, keepsPlatform } = this.trip(run.trip);
    const { arrival, track, platform, stops } = calls[run.call]!;
    const stabledAt = run.call === calls.length - 1 && !keepsPlatform ? arrival : null;
    return { departure: calls[run.call - 1]!.departure, arrival, track: track!, platform, stops, stabledAt };
  }

  /** Whether a train is booked to stop at a call. */
  stopsAt(call: CallRef): boolean {
    return call.call === 0 || this.timing(call).stops;
  }

  /** Whether a train that reaches a place by this track can turn there. */
  canTurn(place: PlaceIndex, track: TrackIndex | null): boolean {
    const { places, tracks } = this.railway.network;
    return track !== null && (places[place]!.turning?.from.includes(tracks[track]!.section) ?? false);
  }

  canStable(place: PlaceIndex, track: TrackIndex | null): boolean {
    return this.railway.network.places[place]!.stabling > 0 && this.canTurn(place, track);
  }

  format(time: Instant): string {
    return formatInstant(time, this.railway.timeZone);
  }

  publish(topic: OutputTopic, type: string, data: unknown, subject?: string): void {
    this.notices.push({ topic, type, data, subject });
  }
}
