import type { Pin } from '../../railway/pin.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Issued } from '../../railway/plan/instructions/revision.ts';
import type { Digest, Picture, Signature } from '../../railway/room/picture.ts';
import type { Instant } from '../../railway/time.ts';
import { tellPlan, type PlanLife } from '../life-cycles.ts';
import type { World } from '../world.ts';

export interface Planning {
  /** An incident or a pin has changed since the last request. */
  news: boolean;
  /** A train has left its booked work since the last request. */
  strayed: boolean;
  requests: number;
  askedAt: Instant;
  /** How many requests in a row have come to nothing. */
  failures: number;
  adopted: number;
  /** At most one of these two is there. */
  pending: Request | null;
  proposal: Proposal | null;
  inForce: PlanInForce | null;
  dropped: Picture['dropped'];
}

interface PlanRecord {
  readonly request: string;
  life: PlanLife;
  readonly until: Instant;
}

interface Request extends PlanRecord {
  /** The incidents and pins that it is for. */
  readonly basis: string;
}

/** A plan that waits for a controller. Nothing in it changes meanwhile, but its alternative may lapse. */
export interface Proposal extends Request {
  readonly at: Instant;
  checkedAt: Instant;
  readonly plan: Option;
  alternative: Option | null;
}

export interface Option {
  readonly document: PlanDocument;
  readonly digest: Digest;
  /** Those that it adds to the ones in force. */
  readonly orders: readonly Order[];
}

export interface PlanInForce extends PlanRecord {
  readonly since: Instant;
  readonly lastArrival: Instant;
  /** The instructions that stand, whichever plan gave them. */
  readonly issued: readonly Order[];
  /** Null in a snapshot of before format 4. */
  readonly digest: Digest | null;
  readonly approved: Signature | null;
}

/** An instruction, and what the controller has done about it. */
export interface Order extends Issued {
  readonly id: string;
  readonly deadline: Instant;
  /** What refusing it comes to. */
  readonly against: Pin | null;
  done: Signature | null;
  refused: Signature | null;
}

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
