import type { Incident } from '../incident.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { arrivalOf, departureOf, FAR, type Step } from './step.ts';

/** What begins from `start` until `end` takes `least`. */
interface Band {
  readonly start: Seconds;
  readonly end: Seconds;
  readonly least: Seconds;
}

/**
 * Runs and dwells whose least time depends on when they begin. Beginning later never means ending sooner, so the longest
 * paths still give the earliest times.
 */
export class Restrictions {
  /** By event: how soon the same vehicle's neighbouring events can be depends on its time. */
  readonly bearsOn: Uint8Array;
  private readonly runs: (Band[] | undefined)[];
  private readonly dwells: (Band[] | undefined)[];
  private readonly runExtension: Seconds;

  constructor({ situation: { incidents, now }, rules }: Problem, steps: readonly Step[]) {
    const bandsOf = (bandOf: typeof runBand): (Band[] | undefined)[] =>
      steps.map((step) => {
        const bands = incidents.flatMap((incident) => bandOf(incident, step, now) ?? []);
        return bands.length > 0 ? bands : undefined;
      });
    this.runs = bandsOf(runBand);
    this.dwells = bandsOf(dwellBand);
    this.runExtension = rules.runExtension;
    this.bearsOn = new Uint8Array(3 * steps.length);
    for (const { id } of steps) {
      if (this.runs[id]) this.bearsOn[departureOf(id)] = 1;
      if (this.runs[id] ?? this.dwells[id]) this.bearsOn[arrivalOf(id)] = 1;
    }
  }

  soonestArrival(run: Step, departure: Seconds): Seconds {
    let arrival = departure + run.leastRun;
    const bands = this.runs[run.id];
    if (!bands) return arrival;
    for (const { start, end, least } of bands) {
      if (departure >= start) arrival = Math.max(arrival, Math.min(departure + least, end + run.leastRun));
    }
    return arrival;
  }

  /** The soonest that a run may begin, if it is to end at `arrival` with no wait on the way. */
  soonestSetOff(run: Step, arrival: Seconds): Seconds {
    let departure = arrival - run.longestRun;
    const bands = this.runs[run.id];
    if (!bands) return departure;
    for (const { start, end, least } of bands) {
      const slowed = Math.max(start, arrival - least - this.runExtension);
      if (arrival <= end + run.leastRun + this.runExtension) departure = Math.min(departure, slowed);
    }
    return departure;
  }

  /** The most that a run may take, whenever it begins. */
  longestRun(run: Step): Seconds {
    const bands = this.runs[run.id];
    return bands ? Math.max(run.longestRun, ...bands.map(({ least }) => least + this.runExtension)) : run.longestRun;
  }

  /** The soonest that the vehicle which arrived with a step can leave, as far as long dwells go. */
  soonestLeaving(step: Step, arrival: Seconds): Seconds {
    let departure = arrival;
    const bands = this.dwells[step.id];
    if (!bands) return departure;
    for (const { start, end, least } of bands) {
      if (arrival >= start) departure = Math.max(departure, Math.min(arrival + least, end));
    }
    return departure;
  }
}

function runBand(incident: Incident, step: Step, now: Seconds): Band | undefined {
  if (incident.kind !== 'slow-stretch' || step.kind !== 'run') return undefined;
  const least = incident.runTimes[incident.tracks.indexOf(step.track!.index)];
  return least === undefined ? undefined : { start: incident.start - now, end: incident.end - now, least };
}

function dwellBand(incident: Incident, { call, stops, endsTrip, to }: Step, now: Seconds): Band | undefined {
  if (!call || !stops || endsTrip) return undefined;
  const [start, end] = [incident.start - now, incident.end - now];
  if (incident.kind === 'station-dwell' && incident.place === to) return { start, end, least: incident.dwell };
  const detained = incident.kind === 'train-dwell' && incident.trip === call.trip && incident.call === call.call;
  return detained ? { start: -FAR, end: FAR, least: end - start } : undefined;
}
