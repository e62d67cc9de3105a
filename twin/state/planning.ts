import type { Pin } from '../../railway/pin.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Issued } from '../../railway/plan/instructions/revision.ts';
import type { Run } from '../../railway/plan/plan.ts';
import type { Digest, Picture, Signature } from '../../railway/room/picture.ts';
import type { Instant } from '../../railway/time.ts';
import type { PlanLife } from '../life-cycles.ts';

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

/** When and how a run is to be made. */
export type Timing = Pick<Run, 'departure' | 'arrival' | 'track' | 'platform' | 'stops' | 'stabledAt'>;
