import { checkPlan, type Violation } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { omissions } from '../railway/check/omissions.ts';
import {
  decisionsDocument,
  scoreDocument,
  type DecisionsDocument,
  type ScoreDocument,
} from '../railway/plan/document.ts';
import { journeysOf } from '../railway/plan/journeys.ts';
import type { ReadPlan } from '../railway/plan/read-document.ts';
import type { Railway } from '../railway/railway.ts';

export interface Verdict extends ScoreDocument, DecisionsDocument {
  readonly ok: boolean;
  readonly violations: readonly Violation[];
  /** Already so when the plan began. */
  readonly inherited: readonly Violation[];
}

/** Nothing that the plan says of itself is believed. */
export function verdictOn(railway: Railway, { problem, plan, contradictions }: ReadPlan): Verdict {
  const { violations: broken, inherited } = checkPlan(problem, plan);
  const violations = [...omissions(railway, problem.situation), ...contradictions, ...broken];
  return {
    ok: violations.length === 0,
    violations,
    inherited,
    ...scoreDocument(problem, evaluate(problem, plan)),
    ...decisionsDocument(problem, journeysOf(problem, plan)),
  };
}
