import { situationAt } from '../plan/booked.ts';
import type { Situation } from '../plan/situation.ts';
import type { Railway } from '../railway.ts';
import { tripOf } from '../timetable/extra-trips.ts';
import type { Violation } from './check.ts';

/**
 * The timetabled trips that a situation says nothing of. The rules take a situation on trust, so without this a plan
 * file could pass by leaving a vehicle out of both its plan and its situation. Where trains were observed, a trip that
 * was due to have started may truly be over or may never have run, and only those still to start are required.
 */
export function omissions(railway: Railway, situation: Situation): Violation[] {
  const { now, until, vehicles, uncovered } = situation;
  const observed = vehicles.some((vehicle) => vehicle.train !== null);
  const named = new Set([...vehicles.flatMap((vehicle) => vehicle.booked), ...uncovered].map((leg) => leg.trip));
  return situationAt(railway, now, [], { until }).vehicles.flatMap(({ id, booked }) => {
    const missing = booked
      .filter((leg) => !named.has(leg.trip))
      .map((leg) => tripOf(railway, leg.trip)!)
      .filter((trip) => !observed || trip.calls[0]!.departure >= now);
    if (missing.length === 0) return [];
    const trips = missing.map((trip) => trip.name).join(', ');
    return { rule: 'fleet', message: `The situation leaves out ${trips}, of duty ${id}.`, vehicles: [id] };
  });
}
