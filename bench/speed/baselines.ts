import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import loadHighs from 'highs';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { WholeProblem } from '../../rescheduler/milp/whole/whole-problem.ts';
import { isInstalled } from '../rig/waiting.ts';
import type { Curve } from './curve.ts';

const NATIVE = 'highs';
/** A line of its log that tells of a new solution: a letter for its source, and after the bound, its objective. */
const IMPROVEMENT = /^ ?[A-Za-z]\s+\S+\s+\S+\s+\S+\s+[\d.]+%\s+\S+\s+(-?[\d.e+-]+)\s.*\s([\d.]+)s$/gm;

export interface Baseline {
  readonly solver: 'highs package' | 'native HiGHS';
  /** By the MILP's own objective. Building the model is not counted. */
  readonly curve: Curve;
  readonly seconds: Seconds;
  readonly plan: Plan | null;
}

type Answer = Omit<Baseline, 'plan'> & { readonly values: Float64Array | null };

/** The problem as one MILP, with HiGHS's own settings and no start. The two solvers run side by side, on a core each. */
export async function baselines(problem: Problem, seconds: Seconds): Promise<Baseline[]> {
  const whole = new WholeProblem(problem);
  const mps = await whole.asMps();
  const folder = await mkdtemp(join(tmpdir(), 'turnback-'));
  try {
    await writeFile(join(folder, 'model.mps'), mps);
    const answers = await Promise.all([
      ...(isInstalled(NATIVE) ? [natively(folder, seconds)] : []),
      inPackage(mps, seconds),
    ]);
    return answers.map(({ values, ...answer }) => ({ ...answer, plan: values && whole.planFrom(values) }));
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function inPackage(data: Uint8Array, limit: Seconds): Promise<Answer> {
  const highs = await loadHighs();
  return highs.withModel({ format: 'mps', data }, (model): Answer => {
    const curve: [Seconds, number][] = [];
    const began = performance.now();
    const elapsed = (): Seconds => (performance.now() - began) / 1000;
    model.options.set({ output_flag: false, time_limit: limit });
    model.run({
      [highs.constants.callbackType.mipImprovingSolution]: ({ data: found }) =>
        void curve.push([elapsed(), found.objective_function_value!]),
    });
    const values = curve.length > 0 ? model.getSolution().colValue : null;
    return { solver: 'highs package', curve, seconds: elapsed(), values };
  });
}

/** It logs to a file, since this thread is busy with the other solver and would let a pipe fill. */
async function natively(folder: string, limit: Seconds): Promise<Answer> {
  const output = openSync(join(folder, 'log'), 'w');
  const args = ['--time_limit', String(limit), '--solution_file', 'solution', 'model.mps'];
  await once(spawn(NATIVE, args, { cwd: folder, stdio: ['ignore', output, output] }), 'close');
  closeSync(output);
  const log = await readFile(join(folder, 'log'), 'utf8');
  const seconds = Number(/^\s*Timing\s+([\d.]+)/m.exec(log)?.[1]);
  if (Number.isNaN(seconds)) throw new Error(`${NATIVE} did not finish:\n${log.slice(-1000)}`);
  const curve = [...log.matchAll(IMPROVEMENT)].map(([, objective, time]) => [Number(time), Number(objective)] as const);
  const [, columns] = /^# Columns \d+\n([^#]*)/m.exec(await readFile(join(folder, 'solution'), 'utf8')) ?? [];
  const values = columns
    ?.trim()
    .split('\n')
    .map((line) => Number(line.split(' ')[1]));
  return { solver: 'native HiGHS', curve, seconds, values: values ? Float64Array.from(values) : null };
}
