import { brokerLack } from '../rig/broker.ts';
import type { SuiteOptions, SuiteResult } from '../suite.ts';
import { isSound } from './audit.ts';
import { runDrill, type DrillResult } from './drill.ts';

export async function faults({ cases: kills = 100, seed }: SuiteOptions): Promise<SuiteResult> {
  const lack = await brokerLack();
  const results: DrillResult[] = [];
  for (const stream of lack ? (['embedded'] as const) : (['embedded', 'kafka'] as const)) {
    results.push(await runDrill({ stream, kills, awaySeconds: 60, seed }));
  }
  const unsound = results
    .filter((result) => !isSound(result))
    .map(({ stream }) => `${stream}: the audit found a difference`);
  const unfilled = results.some(({ faults }) => !faults.includes('disk full'))
    ? ['no disk was filled: that needs the right to mount one']
    : [];
  return {
    cases: results,
    table: results.map((result) => ({ ...result, faults: result.faults.join('; ') })),
    failures: [...unsound, ...unfilled, ...(lack ? [`Kafka was not tried: ${lack}`] : [])],
  };
}
