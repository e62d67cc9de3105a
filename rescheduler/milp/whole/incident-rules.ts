import { groupBy } from '../../../railway/collections.ts';
import type { Seconds } from '../../../railway/time.ts';
import type { Traffic } from '../../../railway/traffic/traffic.ts';
import type { Option, Stay } from './choices.ts';
import type { CourseModel, Moment } from './course-model.ts';
import { type Gap, keeping, NOW } from './gaps.ts';

const before = (moment: Moment, time: Seconds): Gap => [moment, NOW, 1 - time];
const from = (moment: Moment, time: Seconds): Gap => [NOW, moment, time];

/** A train comes before an incident or after it, or else takes the time that the incident demands. */
export function addIncidentRules(traffic: Traffic, model: CourseModel): void {
  const { programme } = model;
  const keepOneOf = (when: readonly (Option | Stay)[], ...gaps: Gap[]): void => {
    if (when.length === 0 || gaps.some(([first, second, least]) => first.latest + least <= second.soonest)) return;
    const kept = gaps.flatMap((gap) => keeping(programme, [gap]));
    programme.atLeast(kept, model.chosen(when));
  };

  for (const [slot, { departure, arrival, onward }] of model.moments) {
    const runs = model.optionsIn.get(slot)!.filter(({ entry }) => entry);
    for (const same of groupBy(runs, ({ step }) => step.track).values()) {
      for (const { start, end } of traffic.closuresOn(same[0]!.step)) {
        keepOneOf(same, before(departure, start), from(departure, end));
      }
      for (const { start, end, least } of same[0]!.step.slowBands ?? []) {
        for (const [usual, alike] of groupBy(same, ({ step }) => step.leastRun)) {
          keepOneOf(alike, before(departure, start), [departure, arrival, least], from(arrival, end + usual));
        }
      }
    }

    const stops = model.staysFrom.get(slot)?.filter((stay) => stay.to && stay.from.step.stops) ?? [];
    const step = stops[0]?.from.step;
    if (!step) continue;
    for (const { start, end, least } of step.dwellBands ?? []) {
      keepOneOf(stops, before(arrival, start), [arrival, onward, least], from(onward, end));
    }
    const calls = stops.filter(({ onto }) => onto?.id === step.onward && step.carriesPassengers && !arrival.isPast);
    for (const { start, end } of traffic.closuresAt(step) ?? []) {
      keepOneOf(calls, before(arrival, start), from(arrival, end));
    }
  }
}
