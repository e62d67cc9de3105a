import { type Gate, isBehind } from '../../railway/traffic/gates.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Train } from './train.ts';

/** A train that another must wait for, though no longer than `until`. */
export interface Hindrance {
  readonly train: Train;
  readonly until?: Seconds;
}

/** What an incident has a train wait for, besides the signals, before it sets off on a run. */
export function hindranceTo(
  traffic: Traffic,
  self: Train,
  run: Step,
  trains: readonly Train[],
  now: Seconds,
): Hindrance | undefined {
  for (const { failed, approach } of traffic.withdrawals.pushes) {
    const stranded = trains.find(({ step }) => step.id === failed);
    if (run.id === approach && !stranded) return { train: trains.find((train) => isBoundFor(traffic, train, failed))! };
    // Only its pusher may come up behind a failed train, since any other would be in the pusher's way.
    const { track, to } = traffic.steps[failed]!;
    const isWaiting = stranded && stranded.state !== 'done' && !trains.some(({ step }) => step.id === approach);
    if (isWaiting && run.id !== approach && run.track === track && run.to === to) return { train: stranded };
  }
  for (const gate of traffic.gates) {
    if (now < gate.start || now >= gate.end || !isBehind(gate, run) || isInside(gate, self)) continue;
    const inside = trains.find((train) => train !== self && isInside(gate, train) && !isAwaiting(train, self, traffic));
    if (inside) return { train: inside, until: gate.end };
  }
  return undefined;
}

function isInside(gate: Gate, { state, step, run }: Train): boolean {
  return isBehind(gate, step) && (state === 'running' || (state === 'standing' && isBehind(gate, run)));
}

function isAwaiting({ step }: Train, pusher: Train, traffic: Traffic): boolean {
  return step.afterwards === 'pushed' && isBoundFor(traffic, pusher, step.coupledTo);
}

function isBoundFor({ withdrawals: { forced } }: Traffic, { step }: Train, target: number): boolean {
  let id: number | undefined = step.id;
  while (id !== undefined && id !== target) id = forced.get(id);
  return id === target;
}
