import { FieldError, inField, readField } from './field-error.ts';
import { linesThrough } from './incident-lines.ts';
import { expectedEnd } from './incident-outlook.ts';
import { PARTICULAR_FIELDS, PARTICULARS, type IncidentReport, type Particular } from './incident-report.ts';
import { withdrawalFrom } from './incident-withdrawal.ts';
import type { Blockage, Incident } from './incident.ts';
import { InputError } from './input-error.ts';
import type { Place, Section, TrackIndex } from './network.ts';
import { findEnds, findPlace, stretchBetween } from './places.ts';
import type { Railway } from './railway.ts';
import { formatDuration, parseDuration, parseInstant, type Instant, type Seconds } from './time.ts';
import { findDuty, findTrip } from './timetable/find-trip.ts';
import type { Trip } from './timetable/timetable.ts';

const LONGEST: Seconds = 24 * 3600;
/** Enough for three outcomes of 0.33 each. */
const ROUNDING = 0.0101;
export const CROWDED_DWELL: Seconds = 90;
const MOST_OUTCOMES = 1000;
/** As a duration, it stands for the usual spread for the incident's kind. */
export const UNKNOWN = 'unknown';

/** The train that a feed knows by a name, or shows on a trip of that name. It outranks what the timetable has. */
type LiveTrain = (name: string) => string | undefined;

/** Lays a report onto the railway. `id` names the incident unless the report does. */
export function incidentFrom(railway: Railway, report: IncidentReport & { kind: 'blockage' }, id: string): Blockage;
export function incidentFrom(railway: Railway, report: IncidentReport, id: string, liveTrain?: LiveTrain): Incident;
export function incidentFrom(railway: Railway, report: IncidentReport, id: string, liveTrain?: LiveTrain): Incident {
  const { kind } = report;
  const own: readonly Particular[] = PARTICULARS[kind];
  const stray = PARTICULAR_FIELDS.find((field) => report[field] !== undefined && !own.includes(field));
  if (stray) throw new FieldError([stray], `a ${kind} has no "${stray}"; it takes ${own.join(', ')}`);

  const start = inField(['start'], () => parseInstant(report.start, railway.timeZone));
  const ending = endingOf(report);
  const from = (
    time: Instant,
  ): Pick<Incident, 'id' | 'start' | 'end' | 'outlook' | 'cause' | 'note' | 'reference'> => ({
    id: report.id || id,
    start: time,
    ...ending(time),
    cause: report.cause || 'unattributed',
    ...(report.note ? { note: report.note } : {}),
    ...(report.reference ? { reference: report.reference } : {}),
  });
  const stationOf = (): Place => readField(report, 'station', (name) => findPlace(railway.network, name));
  const tripOf = (place?: Place): Trip =>
    readField(report, 'trip', (name) => findTrip(railway, name, start, place?.index));
  switch (kind) {
    case 'blockage':
      return { kind, ...from(start), ...stretchOf(railway, report), stalled: [] };
    case 'failed-train': {
      const vehicle = readField(report, 'train', (name) => liveTrain?.(name) ?? findDuty(railway, name, start));
      const withdrawal = withdrawalFrom(railway.network, report);
      return { kind, ...from(start), vehicle, ...(withdrawal && { withdrawal }) };
    }
    case 'slow-stretch': {
      const stretch = stretchOf(railway, report);
      return { kind, ...from(start), ...stretch, runTimes: slowRunTimes(railway, report, stretch.tracks) };
    }
    case 'one-at-a-time': {
      const stretch = stretchOf(railway, report);
      const { forward } = stretchBetween(railway.network, ...stretch.between);
      return { kind, ...from(start), ...stretch, lines: linesThrough(railway.network, stretch.tracks, forward) };
    }
    case 'closed-station':
      return { kind, ...from(start), place: stationOf().index };
    case 'crowding': {
      const dwell = report.dwell === undefined ? CROWDED_DWELL : readField(report, 'dwell', lengthOf);
      return { kind, ...from(start), place: stationOf().index, dwell };
    }
    case 'station-dwell':
      return { kind, ...from(start), place: stationOf().index, dwell: readField(report, 'dwell', lengthOf) };
    case 'train-dwell': {
      const place = stationOf();
      const trip = tripOf(place);
      const call = inField(['station'], () => stopOnTheWay(trip, place));
      return { kind, ...from(trip.calls[call]!.arrival), trip: trip.key, call };
    }
    case 'late-start': {
      const trip = tripOf();
      return { kind, ...from(trip.calls[0]!.departure), trip: trip.key };
    }
  }
}

function stretchOf({ network }: Railway, report: IncidentReport): Pick<Blockage, 'between' | 'tracks'> {
  return readField(report, 'between', (names) => {
    const [from, to] = findEnds(network, ...names);
    const { forward, tracks } = stretchBetween(network, from.index, to.index);
    return { between: [from.index, to.index], tracks: report.tracks === 'one' ? forward : tracks };
  });
}

/** A time for the whole stretch is shared among its sections as their usual times are. */
function slowRunTimes({ network }: Railway, report: IncidentReport, tracks: readonly TrackIndex[]): Seconds[] {
  if ((report.runTime === undefined) === (report.speed === undefined)) {
    throw new FieldError([], 'a slow-stretch needs either "runTime", like 8m, or "speed", like 25 km/h');
  }
  const sections = tracks.map((track) => network.sections[network.tracks[track]!.section]!);
  if (report.speed !== undefined) {
    return readField(report, 'speed', (speed) => {
      if (sections.some(({ metres }) => metres === 0)) throw new InputError('its length is unknown; give a "runTime"');
      return sections.map(({ metres }) => Math.min(LONGEST, Math.ceil(metres / metresASecond(speed))));
    });
  }
  const share = ({ runTime }: Section): number => Math.max(1, runTime);
  const usual = [...new Set(sections)].reduce((sum, section) => sum + share(section), 0);
  const total = readField(report, 'runTime', lengthOf);
  return sections.map((section) => Math.ceil((total * share(section)) / usual));
}

function metresASecond(speed: string): number {
  const [, number, unit] = /^(\d+(?:[.,]\d+)?)\s*(km\/?h|kph|mph)$/i.exec(speed) ?? [];
  const anHour = Number(number?.replace(',', '.')) * (unit?.toLowerCase() === 'mph' ? 1609.344 : 1000);
  if (anHour > 0) return anHour / 3600;
  throw new InputError(`"${speed}" is not a speed; write it like 25 km/h or 15 mph`);
}

function stopOnTheWay({ name, calls }: Trip, place: Place): number {
  const call = calls.findIndex((each, index) => each.place === place.index && each.stops && index > 0);
  if (call > 0 && call < calls.length - 1) return call;
  if (calls[0]!.place === place.index) throw new InputError(`${name} starts at ${place.name}; report a late-start`);
  throw new InputError(`${name} ${call > 0 ? 'ends' : 'does not stop'} at ${place.name}`);
}

/** Gives the end for any start. */
function endingOf({ kind, duration }: IncidentReport): (start: Instant) => Pick<Incident, 'end' | 'outlook'> {
  if (typeof duration === 'string' && duration.toLowerCase() === UNKNOWN) {
    return (start) => ({ end: expectedEnd({ kind, start, end: start, outlook: 'usual' }, start), outlook: 'usual' });
  }
  if (typeof duration === 'string') {
    const seconds = inField(['duration'], () => lengthOf(duration));
    return (start) => ({ end: start + seconds });
  }
  if (duration.length > MOST_OUTCOMES) throw new FieldError(['duration'], `give at most ${MOST_OUTCOMES} outcomes`);
  const chances = duration.map((outcome, index) => ({
    seconds: inField(['duration', index, 'duration'], () => lengthOf(outcome.duration)),
    probability: inField(['duration', index, 'probability'], () => probabilityOf(String(outcome.probability))),
  }));
  const total = chances.reduce((sum, { probability }) => sum + probability, 0);
  if (Math.abs(total - 1) > ROUNDING) {
    throw new FieldError(['duration'], `the probabilities must add up to 1, but come to ${Number(total.toFixed(4))}`);
  }
  const mean = Math.round(chances.reduce((sum, { seconds, probability }) => sum + seconds * probability, 0) / total);
  return (start) => ({
    end: start + mean,
    outlook: chances.map(({ seconds, probability }) => ({ end: start + seconds, probability: probability / total })),
  });
}

function probabilityOf(written: string): number {
  const probability = written.trim() === '' ? NaN : Number(written);
  if (probability >= 0 && probability <= 1) return probability;
  throw new InputError(`"${written}" is not a probability; write a number from 0 to 1, like 0.25`);
}

function lengthOf(duration: string): Seconds {
  const seconds = parseDuration(duration);
  if (seconds >= 1 && seconds <= LONGEST) return seconds;
  throw new InputError(`an incident lasts from 1s to ${formatDuration(LONGEST)}, not "${duration}"`);
}
