import type { Seconds } from '../../../railway/time.ts';
import type { Wish } from '../../../railway/traffic/router.ts';
import { decisionsAt } from '../../../railway/traffic/sequence.ts';
import { arrivalOf, departureOf, makeStep, NONE, stablingOf, type Step } from '../../../railway/traffic/step.ts';
import type { Traffic } from '../../../railway/traffic/traffic.ts';
import type { Orders } from '../../orders.ts';
import { cheapest, type Solution, type Workbench } from '../../workbench.ts';
import { holds } from '../programme.ts';
import type { Option, Slot, Stay } from './choices.ts';
import { type CourseModel, type Moment, timeIn } from './course-model.ts';

/** An answer's course, in its own order or the dispatcher's, timed on the graph. Null if neither can be driven. */
export function solutionFrom(bench: Workbench, model: CourseModel, values: Float64Array): Solution | null {
  const { traffic } = bench;
  const isChosen = (each: Option | Stay): boolean => holds(model.chosen([each]), values);
  const timeOf = (moment: Moment): number => timeIn(values, moment);
  const options = model.choices.options.filter(isChosen);
  const steps = traffic.steps.slice();
  const idOf = new Map<Slot, number>();
  for (const { slot, step } of options) {
    const id = slot.nth === 0 ? step.id : steps.length;
    steps[id] = slot.nth === 0 ? step : makeStep({ ...step, id });
    idOf.set(slot, id);
  }
  if (steps.length > traffic.capacity) return null;

  const next = new Int32Array(traffic.capacity).fill(NONE);
  const stabled = new Uint8Array(traffic.capacity);
  const times = new Int32Array(3 * traffic.capacity);
  // So that the search, if it goes on from here, finds much the same order again.
  const release = new Int32Array(traffic.capacity);
  const wishes = traffic.steps.map((): Wish | undefined => undefined);
  const orders: Orders = { ...bench.bookedOrders(), next: next.slice(), wishes };
  for (const stay of model.choices.stays.filter(isChosen)) {
    const { slot } = stay.from;
    const id = idOf.get(slot)!;
    const { departure, arrival, clearing } = model.moments.get(slot)!;
    next[id] = stay.to ? idOf.get(stay.to.slot)! : (stay.onto?.id ?? NONE);
    stabled[id] = Number(stay.stabled);
    times[departureOf(id)] = timeOf(departure);
    times[arrivalOf(id)] = timeOf(arrival);
    times[stablingOf(id)] = timeOf(clearing);
    if (stay.onto) orders.next[slot.owed.id] = stay.onto.id;
    if (slot.nth === 0 && slot.owed.kind === 'run') release[id] = timeOf(departure);
    if (slot.nth > 0) continue;
    const shift = shiftPastClosure(traffic, steps[id]!, timeOf(arrival));
    wishes[id] = wishFor(slot.owed, steps[id]!, shift);
    if (shift > 0) steps[id] = traffic.maker.shifted(steps[id]!, shift);
  }
  const inOrder = { ...orders, release };
  return cheapest(bench.dispatch(orders), bench.time(decisionsAt(traffic, { steps, next }, stabled, times), inOrder));
}

/** The graph holds no train for a station to reopen, unless it is told to. */
function shiftPastClosure(traffic: Traffic, run: Step, arrival: Seconds): Seconds {
  const closures = run.kind === 'run' && run.stops && !run.endsTrip ? traffic.closuresAt(run) : undefined;
  const awaited = closures?.findLast(({ end }) => end <= arrival);
  return awaited ? awaited.end - run.leastRun - run.dueDeparture : 0;
}

function wishFor(booked: Step, made: Step, shift: Seconds): Wish | undefined {
  const wish = {
    ...(shift > 0 && { shift }),
    ...(made.track !== booked.track && { track: made.track!.index }),
    ...(made.platform !== booked.platform && { platform: made.platform! }),
    ...(made.stops !== booked.stops && { stops: made.stops }),
  };
  return Object.keys(wish).length > 0 ? wish : undefined;
}
