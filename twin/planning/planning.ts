import type { Pin } from '../../railway/pin.ts';
import type { Issued } from '../../railway/plan/instructions/revision.ts';
import type { Instant } from '../../railway/time.ts';
import { tellPlan } from '../life-cycles.ts';
import type { Order } from '../state/planning.ts';
import type { World } from '../world.ts';

export function orderOf(issued: Issued, id: string, deadline: Instant, against: Pin | null): Order {
  return { ...issued, id, deadline, against, done: null, refused: null };
}

/** Ends the request or the proposal that is out. */
export function giveUp(world: World, how: 'fail' | 'expire' | 'decline' | 'reject', reason: string): void {
  const { planning } = world.state;
  const record = planning.pending ?? planning.proposal!;
  tellPlan(record, how);
  const { request, life } = record;
  world.publish('incidents', `plan.${life}`, { request, reason });
  const isFailure = planning.pending !== null && how !== 'decline';
  planning.news ||= planning.proposal !== null && how === 'expire';
  planning.failures = isFailure ? planning.failures + 1 : 0;
  Object.assign(planning, { pending: null, proposal: null, dropped: { request, at: world.now, how: life, reason } });
}
