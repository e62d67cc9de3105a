import { UNKNOWN } from '../../railway/incident-from.ts';
import type { Place } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, type Instant, type Seconds } from '../../railway/time.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { EFFECT, type Alert } from './messages.ts';
import { cancellation, tripIn } from './trips.ts';

const DECLARED_AHEAD: Seconds = 3600;
/** An incident may be no longer than this, so a longer closure has an unknown end. */
const LONGEST: Seconds = 24 * 3600;

/** Only an alert of no service at a whole station, or on a trip, says anything that a machine can act on. */
export class Alerts {
  /** Each closure's entity and when it was first seen, by the id of its incident. */
  private readonly open = new Map<string, { readonly entity: string; readonly since: Instant }>();
  private readonly seen = new Set<string>();

  read(entry: Entry, railway: Railway, id: string, alert: Alert, time: Instant): Decoded[] {
    const { effect, activePeriod = [{}], informedEntity = [], headerText } = alert;
    const period = activePeriod.find(
      ({ start = 0, end }) => start <= time + DECLARED_AHEAD && (end || Infinity) > time,
    );
    if (!period) return [entry.routine('alert-not-now', 'the alert is not in force within the hour')];
    if (informedEntity.every(({ stopId, trip }) => !stopId && !trip?.tripId)) {
      return [entry.routine('alert-names-no-place', 'the alert names no stop or trip, and its words are not read')];
    }
    const trips = informedEntity.filter(({ trip, stopId }) => trip?.tripId && !stopId);
    const stations = railway.network.places.filter((place) => isClosed(railway, place, alert));
    if (effect !== EFFECT.noService || trips.length + stations.length === 0) {
      return [entry.routine('alert-closes-nothing', 'the alert neither closes a whole station nor cancels a trip')];
    }
    const closures = stations.map(({ id: station }) => {
      const incident = `alert-${id}-${station}`.slice(-256);
      const since = this.open.get(incident)?.since ?? time;
      this.open.set(incident, { entity: id, since });
      this.seen.add(incident);
      const start = period.start && period.start > since - LONGEST ? period.start : since;
      const duration = period.end && period.end - start <= LONGEST ? formatDuration(period.end - start) : UNKNOWN;
      const note = headerText?.translation?.[0]?.text?.slice(0, 256);
      const data = { incident, kind: 'closed-station', station, start: entry.format(start), duration, note };
      return entry.event('incident.declared', time, data, [since, data]);
    });
    return [...closures, ...trips.map(({ trip }) => cancellation(entry, tripIn(railway, trip, time), time))];
  }

  /** At the end of a message that lists every alert: those that it has left out are over. */
  clearTheRest(entry: Entry, time: Instant): Decoded[] {
    const over = [...this.open.keys()].filter((incident) => !this.seen.has(incident));
    this.seen.clear();
    return this.clear(entry, over, time);
  }

  withdraw(entry: Entry, id: string, time: Instant): Decoded[] {
    const over = [...this.open].filter(([, { entity }]) => entity === id).map(([incident]) => incident);
    return this.clear(entry, over, time);
  }

  private clear(entry: Entry, over: readonly string[], time: Instant): Decoded[] {
    for (const incident of over) this.open.delete(incident);
    return over.map((incident) => entry.event('incident.cleared', time, { incident }));
  }
}

/** At every stop, and for every route. */
function isClosed({ routes }: Railway, { id, stops }: Place, { informedEntity = [] }: Alert): boolean {
  const closes = (stop: string): boolean => {
    const named = informedEntity.filter(({ stopId, trip }) => stopId === stop && !trip?.tripId);
    return (
      named.some(({ routeId }) => !routeId) ||
      routes.every((route) => named.some(({ routeId }) => routeId === route.id))
    );
  };
  return closes(id) || (stops.length > 0 && stops.every(closes));
}
