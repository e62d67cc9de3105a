import { fork } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { progress } from '../../app/output.ts';
import { RESULTS } from '../suite.ts';
import type { Result, Task } from './variants.ts';

/** The suites take hours and share trials, so each result is kept as it comes. */
const FINISHED = join(RESULTS, 'closed-loop.jsonl');

/** A result for each task, or why there is none. */
export async function runAll(tasks: readonly Task[], resume: boolean): Promise<(Result | string)[]> {
  await writeFile(FINISHED, '', { flag: resume ? 'a' : 'w' });
  const lines = (await readFile(FINISHED, 'utf8')).split('\n').slice(0, -1);
  const finished = new Map(lines.map((line) => JSON.parse(line) as Result).map((result) => [keyOf(result), result]));
  const answers: (Result | string)[] = tasks.flatMap((task) => finished.get(keyOf(task)) ?? []);
  const waiting = tasks.filter((task) => !finished.has(keyOf(task)));
  const work = async (): Promise<void> => {
    const runner = fork(new URL('runner.js', import.meta.url));
    const died = once(runner, 'exit').then(([code]) =>
      Promise.reject(new Error(`a runner ended with ${String(code)}`)),
    );
    for (let task = waiting.shift(); task; task = waiting.shift()) {
      runner.send(task);
      const [answer] = (await Promise.race([once(runner, 'message'), died])) as [Result | string];
      progress(JSON.stringify(answer));
      if (typeof answer !== 'string') await appendFile(FINISHED, `${JSON.stringify(answer)}\n`);
      answers.push(answer);
    }
    died.catch(() => undefined);
    runner.kill();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return answers;
}

function keyOf({ number, variant, seed, work }: Task): string {
  return JSON.stringify([number, variant, seed, work]);
}
