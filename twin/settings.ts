import type { PlanFor } from '../railway/incident-outlook.ts';
import { OBJECTIVES } from '../railway/objective.ts';
import { USUAL_BEHAVIOUR, type Behaviour } from '../railway/passengers/behaviour.ts';
import { DEFAULT_PLAN_SETTINGS, USUAL_INSTRUCTION_RATE } from '../railway/plan/settings.ts';
import type { Situation } from '../railway/plan/situation.ts';
import type { Rules } from '../railway/rules.ts';
import type { Seconds } from '../railway/time.ts';

/** What the control room asks of every plan. */
export interface Brief extends Pick<Situation, 'weights' | 'settings'> {
  /** Sets each request's recovery deadline, this long after its last incident ends. */
  readonly recoveryWithin: Seconds | null;
  /** Null to plan without passengers. */
  readonly behaviour: Behaviour | null;
  /** Which of an uncertain incident's ends a plan's own times assume. */
  readonly planFor: PlanFor;
  /** A new plan replaces one that can still be driven only if it scores better by this share. */
  readonly leastGain: number;
}

export const USUAL_BRIEF: Brief = {
  weights: OBJECTIVES.passengers.weights,
  settings: { ...DEFAULT_PLAN_SETTINGS, instructionRate: USUAL_INSTRUCTION_RATE },
  recoveryWithin: null,
  behaviour: USUAL_BEHAVIOUR,
  planFor: 'expected',
  leastGain: 0.01,
};

export interface TwinSettings {
  /** Whether to ask for plans. */
  readonly replan: boolean;
  /** Whether trains follow the plans. Those of a recording cannot, so a plan then changes nothing that is believed of them. */
  readonly obeyed: boolean;
  readonly brief: Brief;
  /** How long a train is overdue, with nothing to explain it, before a blockage is suspected. A feed that reports often shortens both. */
  readonly suspectAfter: Seconds;
  readonly confirmAfter: Seconds;
  /** Trains in a row that each lose this much at one place show that something is wrong there. */
  readonly leastLoss: Seconds;
  /** A train that reports its position, and then stops reporting, is lost after this. */
  readonly lostAfter: Seconds;
  /** Two stuck trains with at most this many sections between their blockages are stuck at the same one. */
  readonly mergeSections: number;
  /** How long an incident lasts that is declared with no duration, and how long past its end an unwatched one is kept. */
  readonly leastEstimate: Seconds;
  /** A train less late than this is back on the timetable. */
  readonly recoveredWithin: Seconds;
  /** An incident is closed this long after it cleared, even if trains are still late. */
  readonly closeAfter: Seconds;
  /** A train this much later than planned has strayed from the plan. */
  readonly strayAfter: Seconds;
  readonly replanEvery: Seconds;
  /** A request with no answer by then is given up. */
  readonly requestTimeout: Seconds;
  /** A plan takes force only when a controller approves it. */
  readonly approval: boolean;
  /** How long a plan waits for approval. It leaves the trains alone for that much longer. */
  readonly approvalTime: Seconds;
  readonly kpisEvery: Seconds;
}

const METRO: TwinSettings = {
  replan: false,
  obeyed: true,
  brief: USUAL_BRIEF,
  suspectAfter: 120,
  confirmAfter: 180,
  leastLoss: 60,
  lostAfter: 300,
  mergeSections: 4,
  leastEstimate: 900,
  recoveredWithin: 180,
  closeAfter: 3 * 3600,
  strayAfter: 120,
  replanEvery: 600,
  requestTimeout: 120,
  approval: false,
  approvalTime: 0,
  kpisEvery: 300,
};

const MAIN_LINE: TwinSettings = {
  ...METRO,
  suspectAfter: 180,
  confirmAfter: 540,
  leastLoss: 180,
  mergeSections: 1,
  recoveredWithin: 300,
  closeAfter: 2 * 3600,
  strayAfter: 300,
  replanEvery: 1200,
};

/** Where trains may wait between stations, standing still for a few minutes is ordinary. */
export function defaultSettings(rules: Rules): TwinSettings {
  return rules.waitBetweenStations ? MAIN_LINE : METRO;
}
