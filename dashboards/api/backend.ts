import type { IncidentReport } from '../../railway/incident-report.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { SignedAction } from '../../railway/room/actions.ts';
import type { Picture, TakenAction } from '../../railway/room/picture.ts';
import type { Layer, Running } from '../../railway/room/running.ts';
import type { Instant } from '../../railway/time.ts';
import type { History } from '../desk/history.ts';
import type { DemoChange, DemoState } from '../room/frame.ts';

/** The id of the incident that a what-if adds. */
export const WHAT_IF = 'what-if';

export interface Readiness {
  readonly ready: boolean;
  /** Why, by the name of each part that is not working. Some do not keep the process from being ready. */
  readonly faults: Readonly<Record<string, string>>;
}

export interface Refused {
  /** Its place in the request, from 0. */
  readonly index: number;
  readonly reason: string;
  readonly message: string;
}

/** What the routes need of the service, or of the demo. Each part that is left out has no routes. */
export interface Backend {
  readiness(): Readiness;
  readonly service?: {
    status(): object;
    metricsText(): Promise<string>;
  };
  readonly stream?: {
    /** Stores them all durably, and gives those that are sure to be rejected. */
    post(events: readonly string[], traceparent: string | undefined): Promise<Refused[]>;
    forecast(railway: string | undefined): Promise<unknown>;
    /** The latest to have taken force. */
    plan(railway: string | undefined): Promise<unknown>;
    realtime(feed: string, railway: string | undefined): Promise<Uint8Array>;
  };
  readonly rooms?: readonly Room[];
  readonly demo?: Demo;
  readonly history?: History;
  onFault(error: Error): void;
}

/** One railway's control room. */
export interface Room {
  readonly name: string;
  /** What its clock follows. */
  readonly clock: 'wall' | 'events' | 'simulated';
  /** Rejects while there is no twin to look at. */
  twin(): Promise<TwinView>;
  /** Durable once this resolves. Null if the twin has yet to get to it. */
  act(action: SignedAction): Promise<TakenAction | null>;
  /** Plans for a copy of the present that has this incident too. */
  whatIf(report: Partial<IncidentReport>): Promise<{ plan: PlanDocument; alternative?: PlanDocument }>;
}

export interface TwinView {
  readonly railway: Railway;
  readonly now: Instant;
  /** It changes whenever the picture may have. */
  readonly version: number;
  picture(): Picture;
  running(from: Instant, until: Instant): Record<Layer, Running[]>;
}

export interface Demo {
  state(): DemoState;
  change(change: DemoChange): Promise<void>;
  /** In the simulator. The twin is not told. */
  strike(report: Partial<IncidentReport>): void;
}
