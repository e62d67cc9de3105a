import { coverageOf } from '../../railway/check/coverage.ts';
import { groupBy } from '../../railway/collections.ts';
import { findPlace, stretchBetween } from '../../railway/places.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { IncidentDocument } from '../../railway/plan/incident-document.ts';
import { journeysOf, type Move, type TripCall } from '../../railway/plan/journeys.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { EFFECT, FEED, STOP_IS, TRIP_IS, type Alert, type FeedEntity, type StopTimeUpdate } from './messages.ts';
import { encode } from './protobuf.ts';

export const REALTIME_FEEDS = { 'trip-updates': tripUpdatesOf, alerts: alertsOf };
export type RealtimeFeed = keyof typeof REALTIME_FEEDS;

interface Stop {
  readonly call: number;
  readonly stopId: string;
  readonly times: StopTimeUpdate;
}

const secondsOf = (time: string): Instant => Date.parse(time) / 1000;

export function feedMessage(entity: readonly FeedEntity[], timestamp: Instant): Uint8Array {
  return encode(FEED, { header: { gtfsRealtimeVersion: '2.0', incrementality: 0, timestamp }, entity });
}

/** A trip that is worked in parts keeps its id for the first. Nobody can ride on through the gap, so the others are new trips. */
function tripUpdatesOf(railway: Railway, document: PlanDocument): FeedEntity[] {
  const { problem, plan } = readPlanDocument(railway, document);
  const { owed, served } = coverageOf(problem, journeysOf(problem, plan));
  return [...groupBy(owed, ({ trip }) => trip)].flatMap(([trip, runs]) => {
    const [first = [], ...others] = partsOf(runs, served).map((moves) => stopsOf(railway, trip, moves));
    const descriptor = {
      tripId: trip.id,
      startDate: trip.serviceDate.replaceAll('-', ''),
      startTime: trip.startTime,
      routeId: trip.route,
    };
    const from = runs[0]!.index === 1 ? 0 : runs[0]!.index;
    const stopTimeUpdate = trip.calls.flatMap(({ sequence }, call): StopTimeUpdate | [] => {
      const made = first.find((stop) => stop.call === call)?.times;
      const isOwed = call >= from && call <= runs.at(-1)!.index;
      if (sequence === null || !(made ?? isOwed)) return [];
      return { stopSequence: sequence, ...(made ?? { scheduleRelationship: STOP_IS.skipped }) };
    });
    const isCancelled = from === 0 && first.length === 0 && runs.at(-1)!.index === trip.calls.length - 1;
    const own = isCancelled
      ? { trip: { ...descriptor, scheduleRelationship: TRIP_IS.cancelled } }
      : first.some(({ call }) => trip.calls[call]!.sequence === null)
        ? {
            trip: { ...descriptor, scheduleRelationship: TRIP_IS.replacement },
            stopTimeUpdate: wholeJourney(railway, trip, first, [from, runs.at(-1)!.index]),
          }
        : { trip: { ...descriptor, scheduleRelationship: TRIP_IS.scheduled }, stopTimeUpdate };
    const added = others
      .filter((stops) => stops.length > 1)
      .map((stops) => ({
        id: `${trip.key}~${stops[0]!.call}`,
        tripUpdate: {
          trip: {
            ...descriptor,
            tripId: `${trip.id}~${trip.startTime}~${stops[0]!.call}`,
            startTime: undefined,
            scheduleRelationship: TRIP_IS.new,
          },
          stopTimeUpdate: stops.map(({ stopId, times }, at) => ({ stopSequence: at + 1, stopId, ...times })),
        },
      }));
    return [...(isCancelled || own.stopTimeUpdate?.length ? [{ id: trip.key, tripUpdate: own }] : []), ...added];
  });
}

/** The stretches of a trip that one vehicle works without a break. */
function partsOf(runs: readonly TripCall[], served: ReturnType<typeof coverageOf>['served']): Move[][] {
  const parts: Move[][] = [];
  for (const move of runs.flatMap(({ call }) => served.get(call) ?? [])) {
    const last = parts.at(-1)?.at(-1);
    if (last?.vehicle === move.vehicle && last.serves!.index + 1 === move.serves!.index) parts.at(-1)!.push(move);
    else parts.push([move]);
  }
  return parts;
}

function stopsOf(railway: Railway, trip: Trip, moves: readonly Move[]): Stop[] {
  const [start] = moves as [Move];
  const from = start.serves!.index - 1;
  const origin =
    start.underWay || !trip.calls[from]!.stops
      ? []
      : [{ call: from, arrival: start.run.departure, departure: start.run.departure }];
  const onward = moves.flatMap(({ serves, run }, at) =>
    run.stops
      ? { call: serves!.index, arrival: run.arrival, departure: moves[at + 1]?.run.departure ?? run.arrival }
      : [],
  );
  return [...origin, ...onward].flatMap(({ call, arrival, departure }) => {
    const stopId = stopIdOf(railway, trip, call);
    return stopId === undefined
      ? []
      : { call, stopId, times: { arrival: { time: arrival }, departure: { time: departure } } };
  });
}

function stopIdOf({ network }: Railway, { calls }: Trip, call: number): string | undefined {
  const { place, platform } = calls[call]!;
  return (platform === null ? null : network.platforms[platform]!.stop) ?? network.places[place]!.stops[0];
}

/** Only a replacement can add a stop, and it must list them all. Those outside the plan have just their timetabled times. */
function wholeJourney(
  railway: Railway,
  trip: Trip,
  made: readonly Stop[],
  [from, to]: readonly [number, number],
): StopTimeUpdate[] {
  const stops = trip.calls.flatMap(({ sequence, arrival, departure }, call): StopTimeUpdate | [] => {
    const stop = made.find((each) => each.call === call);
    if (stop) return { stopId: stop.stopId, ...stop.times };
    if (sequence === null || (call >= from && call <= to)) return [];
    const times = { arrival: { scheduledTime: arrival }, departure: { scheduledTime: departure } };
    return { stopId: stopIdOf(railway, trip, call), ...times, scheduleRelationship: STOP_IS.noData };
  });
  return stops.map((stop, at) => ({ stopSequence: at + 1, ...stop }));
}

/** One for each incident that is not `over`, and until one is, one for each station that has advice. */
function alertsOf(
  railway: Railway,
  { window, over = [], ...plan }: PlanDocument & { over?: readonly string[] },
): FeedEntity[] {
  const incidents = plan.incidents.filter(({ id }) => !over.includes(id));
  const advice = incidents.length === plan.incidents.length ? plan.advice : [];
  const words = (text: string): Alert['headerText'] => ({ translation: [{ text, language: 'en' }] });
  const stopsAt = (place: string): { stopId: string }[] =>
    findPlace(railway.network, place).stops.map((stopId) => ({ stopId }));
  const forIncidents = incidents.map((incident) => ({
    id: incident.id,
    alert: {
      // Its end is only expected, and an alert that has run out is no longer shown.
      activePeriod: [{ start: secondsOf(incident.start) }],
      informedEntity: informedOf(railway, incident) ?? railway.routes.map(({ id }) => ({ routeId: id })),
      effect: incident.kind === 'closed-station' ? EFFECT.noService : EFFECT.significantDelays,
      headerText: words(incident.kind === 'closed-station' ? 'Station closed' : 'Service disrupted'),
      descriptionText: words(incident.text),
    },
  }));
  const forStations = [...groupBy(advice, ({ place }) => place)].map(([place, lines]) => ({
    id: `advice ${place}`,
    alert: {
      activePeriod: [{ start: secondsOf(window.from), end: secondsOf(window.until) }],
      informedEntity: stopsAt(place),
      effect: lines.some(({ gap }) => gap) ? EFFECT.reducedService : EFFECT.other,
      headerText: words(`Advice for ${findPlace(railway.network, place).name}`),
      descriptionText: words(lines.map(({ text }) => text).join('\n')),
    },
  }));
  return [...forIncidents, ...forStations].filter(({ alert }) => alert.informedEntity.length > 0);
}

function informedOf({ network }: Railway, incident: IncidentDocument): Alert['informedEntity'] {
  if ('trip' in incident) {
    return [
      {
        trip: {
          tripId: incident.trip,
          startDate: incident.serviceDate.replaceAll('-', ''),
          startTime: incident.startTime,
        },
      },
    ];
  }
  const ends = ('place' in incident ? [incident.place] : 'between' in incident ? incident.between : []).map(
    (id) => findPlace(network, id).index,
  );
  const places = ends.length === 2 ? stretchBetween(network, ends[0]!, ends[1]!).places : ends;
  const stops = places.flatMap((place) => network.places[place]!.stops).map((stopId) => ({ stopId }));
  return stops.length > 0 ? stops : undefined;
}
