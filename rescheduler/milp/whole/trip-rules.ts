import { groupBy } from '../../../railway/collections.ts';
import { NONE } from '../../../railway/traffic/step.ts';
import type { Workbench } from '../../workbench.ts';
import { scaled } from '../programme.ts';
import type { Stay } from './choices.ts';
import type { CourseModel } from './course-model.ts';

/** Adds the rules that no one link decides: no shuttle if that is off, and no trip split where the railway forbids it. */
export function addTripRules(bench: Workbench, model: CourseModel): void {
  if (!bench.router.permissions.allows('shuttle')) forbidShuttles(bench, model);
  if (!bench.traffic.problem.rules.splitTrips) keepTripsWhole(bench, model);
}

function goesOn({ from, onto }: Stay): boolean {
  return onto?.id === from.slot.owed.onward;
}

function forbidShuttles({ traffic, router }: Workbench, model: CourseModel): void {
  const { stays } = model.choices;
  const turns = stays.filter(({ from, onto }) => onto && router.permissions.turnsShort(from.slot.owed, onto));
  const turnsAfter = groupBy(turns, ({ from }) => from.slot.owed.id);
  const onwardAfter = groupBy(stays.filter(goesOn), ({ from }) => from.slot.owed.id);
  for (const [first, turnsOnto] of groupBy(turns, ({ onto }) => onto!.id)) {
    // This is 1 just when the vehicle that turned onto the first run is still with the trip.
    let turned = model.chosen(turnsOnto);
    for (let run = first; run !== NONE; run = traffic.steps[run]!.onward) {
      model.programme.atLeast(model.one, [...turned, ...model.chosen(turnsAfter.get(run))]);
      turned = [...turned, ...model.chosen(onwardAfter.get(run)), ...scaled(model.one, -1)];
    }
  }
}

function keepTripsWhole({ traffic }: Workbench, model: CourseModel): void {
  const begun = new Set(traffic.steps.slice(0, traffic.vehicles).map(({ call }) => call?.trip));
  const takings = model.choices.stays.filter((stay) => stay.onto?.call && !goesOn(stay));
  for (const [trip, stays] of groupBy(takings, ({ onto }) => onto!.call!.trip)) {
    model.programme.atLeast(begun.has(trip) ? [] : model.one, model.chosen(stays));
  }
}
