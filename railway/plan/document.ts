import { evaluate, round, type Evaluation, type PlanKpis } from '../check/evaluate.ts';
import { groupBy } from '../collections.ts';
import { MEASURES, type Measure } from '../measures.ts';
import type { Terms } from '../objective.ts';
import { isExtra } from '../timetable/extra-trips.ts';
import { reliances, type Reliance } from './assumptions.ts';
import { fieldWriters, FORMAT, tripFields, type FieldWriters, type TripFields } from './fields.ts';
import type { IncidentDocument } from './incident-document.ts';
import { instructionDocuments, type InstructionDocument } from './instructions-document.ts';
import { instructionsFor } from './instructions/instructions.ts';
import { journeysOf, type Journey, type Move } from './journeys.ts';
import { measuresUsed } from './measures-used.ts';
import {
  adviceDocuments,
  passengersDocument,
  type AdviceDocument,
  type PassengersDocument,
} from './passengers-document.ts';
import { pinOutcomes, type PinOutcome } from './pins/outcomes.ts';
import type { Plan, Policy } from './plan.ts';
import type { Hedging, Scenario } from './scenarios.ts';
import type { Problem } from './situation.ts';
import {
  situationDocument,
  type Circumstances,
  type SituationDocument,
  type StartDocument,
} from './situation-document.ts';

/** The plan file. docs/plans.md describes each field. */
export interface PlanDocument extends DecisionsDocument {
  readonly format: typeof FORMAT;
  readonly railway: string | null;
  readonly policy: Policy;
  readonly window: SituationDocument['window'];
  readonly incidents: readonly IncidentDocument[];
  readonly situation: Circumstances;
  readonly vehicles: readonly WorkingDocument[];
  readonly instructions: readonly InstructionDocument[];
  readonly assumptions: readonly AssumptionDocument[];
  readonly passengers: PassengersDocument | null;
  readonly advice: readonly AdviceDocument[];
  readonly uncertainty: UncertaintyDocument | null;
  /** Only the twin knows of a plan in force. */
  readonly revision?: RevisionDocument;
  readonly score: ScoreDocument['score'] & { readonly bound: number | null };
  readonly kpis: KpisDocument;
  /** `objective` and `terms` are those of holding less those of this plan, so that more is better. */
  readonly gain: ScoreDocument['score'] & { readonly hold: ScoreDocument['score'] & { readonly kpis: KpisDocument } };
  readonly search: { readonly firstPlanSeconds: number; readonly seconds: number };
}

interface WorkingDocument {
  readonly id: string;
  readonly train: string | null;
  readonly start: StartDocument;
  readonly stabledAt: string | null;
  readonly runs: readonly RunDocument[];
  readonly resumes: string | null;
}

interface RunDocument {
  readonly from: string;
  readonly to: string;
  readonly track: string;
  readonly departure: string;
  readonly arrival: string;
  readonly fromPlatform: string | null;
  readonly platform: string | null;
  readonly stops: boolean;
  readonly stabledAt: string | null;
  readonly trip: string | null;
  readonly serviceDate: string | null;
  readonly startTime: string | null;
  readonly sequence: number | null;
  readonly call: number | null;
  /** For an empty run of an earlier plan: the extra trip that the situation books it as. */
  readonly bookedAs?: TripFields & { readonly call: number };
}

/** `Hedging` as JSON. */
export interface UncertaintyDocument extends Omit<Hedging, 'scenarios' | 'sharedUntil'> {
  readonly sharedUntil: string;
  readonly scenarios: readonly (Omit<Scenario, 'ends'> & { readonly ends: Readonly<Record<string, string>> })[];
}

/** How a plan differs from the one that was in force. */
export interface RevisionDocument {
  /** Why it took that one's place. A `retimed` plan has the same decisions. */
  readonly reason: 'first' | 'gain' | 'retimed' | 'undrivable' | 'withdrawal' | 'approved';
  /** By how much it beat that one, if that could still be driven. */
  readonly gain: number | null;
  readonly added: readonly Pick<InstructionDocument, 'kind' | 'text'>[];
  readonly withdrawn: readonly Pick<InstructionDocument, 'kind' | 'text'>[];
  readonly kept: number;
}

interface AssumptionDocument {
  readonly kind: Reliance['kind'];
  readonly place: string;
  readonly vehicles: readonly string[];
  readonly text: string;
}

export type KpisDocument = Omit<PlanKpis, 'recoveredAt'> & { readonly recoveredAt: string | null };

export interface ScoreDocument {
  readonly score: { readonly objective: number; readonly terms: Terms };
  readonly kpis: KpisDocument;
}

export interface DecisionsDocument {
  readonly measures: readonly { readonly measure: Measure; readonly count: number }[];
  readonly pins: readonly PinOutcome[];
}

/** How a plan was come by. */
interface Provenance {
  /** Its name. */
  readonly railway?: string;
  readonly policy: Policy;
  readonly hold: Plan;
  readonly bound: number | null;
  readonly hedging?: Hedging;
  readonly firstPlanSeconds: number;
  readonly seconds: number;
}

/** Writes out a plan that has passed the checker. Every figure in it comes from the evaluator. */
export function planDocument(problem: Problem, plan: Plan, provenance: Provenance): PlanDocument {
  const write = fieldWriters(problem);
  const { format, window, incidents, ...situation } = situationDocument(problem);
  const starts = new Map(situation.vehicles.map(({ id, start }) => [id, start]));
  const journeys = journeysOf(problem, plan);
  const { score, kpis } = scoreDocument(problem, evaluate(problem, plan));
  const hold = provenance.hold === plan ? { score, kpis } : scoreDocument(problem, evaluate(problem, provenance.hold));
  return {
    format,
    railway: provenance.railway ?? null,
    policy: provenance.policy,
    window,
    incidents,
    situation,
    vehicles: journeys.map(({ vehicle, working, moves }) => ({
      id: vehicle.id,
      train: vehicle.train,
      start: starts.get(vehicle.id)!,
      stabledAt: write.timeOrNull(working.stabledAt),
      runs: moves.map((move) => runDocument(move, write)),
      resumes: working.resumes,
    })),
    instructions: instructionDocuments(problem, instructionsFor(problem, journeys)),
    assumptions: reliances(problem, journeys).map((each) => ({ ...each, place: write.place(each.place) })),
    passengers: passengersDocument(problem, plan),
    advice: adviceDocuments(problem, plan),
    uncertainty: provenance.hedging ? uncertaintyDocument(provenance.hedging, write) : null,
    ...decisionsDocument(problem, journeys),
    score: { ...score, bound: provenance.bound === null ? null : round(provenance.bound) },
    kpis,
    gain: {
      objective: round(hold.score.objective - score.objective),
      terms: eachTerm(score.terms, (term) => hold.score.terms[term] - score.terms[term]),
      hold: { ...hold.score, kpis: hold.kpis },
    },
    search: { firstPlanSeconds: round(provenance.firstPlanSeconds), seconds: round(provenance.seconds) },
  };
}

export function scoreDocument(problem: Problem, { objective, terms, kpis }: Evaluation): ScoreDocument {
  return {
    score: { objective, terms: eachTerm(terms, (term) => terms[term]) },
    kpis: { ...kpis, recoveredAt: fieldWriters(problem).timeOrNull(kpis.recoveredAt) },
  };
}

export function decisionsDocument(problem: Problem, journeys: readonly Journey[]): DecisionsDocument {
  const uses = groupBy(measuresUsed(problem, journeys), ({ measure }) => measure);
  return {
    measures: MEASURES.filter((each) => uses.has(each)).map((measure) => ({
      measure,
      count: uses.get(measure)!.length,
    })),
    pins: pinOutcomes(problem, journeys),
  };
}

function eachTerm(terms: Terms, valueOf: (term: keyof Terms) => number): Terms {
  const result = { ...terms };
  for (const term of Object.keys(terms) as (keyof Terms)[]) result[term] = round(valueOf(term));
  return result;
}

function runDocument({ run, serves }: Move, write: FieldWriters): RunDocument {
  const extra = run.serves && isExtra(run.serves.trip) ? run.serves : null;
  const served = extra ? null : run.serves;
  return {
    from: write.place(run.from),
    to: write.place(run.to),
    track: write.track(run.track),
    departure: write.time(run.departure),
    arrival: write.time(run.arrival),
    fromPlatform: write.platform(run.fromPlatform),
    platform: write.platform(run.platform),
    stops: run.stops,
    stabledAt: write.timeOrNull(run.stabledAt),
    ...(served ? tripFields(served.trip) : { trip: null, serviceDate: null, startTime: null }),
    sequence: serves?.call.sequence ?? null,
    call: served?.call ?? null,
    ...(extra && { bookedAs: { ...tripFields(extra.trip), call: extra.call } }),
  };
}

function uncertaintyDocument(hedging: Hedging, write: FieldWriters): UncertaintyDocument {
  return {
    sharedUntil: write.time(hedging.sharedUntil),
    scenarios: hedging.scenarios.map(({ probability, demand, ends }) => ({
      probability: round(probability),
      demand,
      ends: Object.fromEntries(Object.entries(ends).map(([id, end]) => [id, write.time(end)])),
    })),
    savedOverExpectedEnd: round(hedging.savedOverExpectedEnd),
    savedOverHolding: hedging.savedOverHolding === null ? null : round(hedging.savedOverHolding),
  };
}
