import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { packagePath } from '../../app/package-path.ts';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { gapOf } from './curve.ts';
import type { SampleCase } from './sample.ts';

const FOLDER = packagePath('bench/speed/best-known');
const FORMAT = 1;

interface Stored {
  readonly format: number;
  readonly method: string;
  readonly plan: Plan;
}

export interface Known {
  readonly method: string;
  readonly score: number;
}

/** No score is stored: the plan is checked and scored again each time. Null if there is none. */
export async function bestKnown({ id, problem }: SampleCase): Promise<Known | null> {
  const file = fileOf(id);
  if (!existsSync(file)) return null;
  const { format, method, plan } = JSON.parse(gunzipSync(await readFile(file)).toString()) as Stored;
  const fault = format === FORMAT ? checkPlan(problem, plan).violations[0]?.message : `it has format ${format}`;
  if (fault !== undefined) throw new Error(`${file} no longer passes: ${fault}`);
  return { method, score: evaluate(problem, plan).objective };
}

/** Stores a plan if it passes the checker and beats the one that is there. */
export async function keepIfBest(sampled: SampleCase, plan: Plan, method: string): Promise<void> {
  const { id, problem } = sampled;
  if (checkPlan(problem, plan).violations.length > 0) return;
  const known = await bestKnown(sampled);
  if (known && gapOf(known.score, evaluate(problem, plan).objective) === 0) return;
  await mkdir(FOLDER, { recursive: true });
  await writeFile(
    fileOf(id),
    gzipSync(JSON.stringify({ format: FORMAT, method, plan } satisfies Stored), { level: 9 }),
  );
}

function fileOf(id: string): string {
  return join(FOLDER, `${id}.json.gz`);
}
