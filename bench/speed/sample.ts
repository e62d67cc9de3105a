import { loadRailway } from '../../app/load-railway.ts';
import { problemAt } from '../../app/problem-at.ts';
import type { SettingsOptions } from '../../app/settings-options.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { Random } from '../../railway/random.ts';
import { formatInstant } from '../../railway/time.ts';
import { blockageBetween } from '../random-blockage.ts';
import { viennaCases } from '../vienna.ts';

const DATE = '2026-03-02';
const FROM_VIENNA = 6;
const MINUTES = [15, 60] as const;
/** When the full service runs. */
const HOURS = { from: 7, until: 18 };

/** Each is planned for as its study's page does it, and for a linear objective where the study's is not. */
const OTHERS: readonly (readonly [example: string, settings: SettingsOptions])[] = [
  ['beijing-line-2', { objective: 'regularity', instructionRate: 0 }],
  ['beijing-line-2', { objective: 'punctuality', instructionRate: 0 }],
  ['beijing-line-7', { objective: 'beijing-line-7' }],
  ['beijing-line-7', { objective: 'punctuality', instructionRate: 0 }],
  ['dutch-network', { objective: 'dutch-network', delayLimit: 1500 }],
  ['dutch-network', { objective: 'dutch-network', delayLimit: 1500 }],
];

export interface SampleCase {
  /** Fit for a file's name. */
  readonly id: string;
  readonly trouble: string;
  readonly problem: Problem;
}

/** Twelve cases: six of Vienna's 72, and two random blockages on each other example. */
export async function sample(seed: number): Promise<SampleCase[]> {
  const random = new Random(seed);
  const vienna = await viennaCases();
  const cases = Array.from({ length: FROM_VIENNA }, (): SampleCase => {
    const { scenario, interval, minutes, problem } = vienna.splice(random.below(vienna.length), 1)[0]!;
    const trouble = `Scenario ${scenario}, every ${interval} min, for ${minutes} min`;
    return { id: `vienna-${scenario}-${interval}-${minutes}`, trouble, problem };
  });
  for (const [at, [example, settings]] of OTHERS.entries()) {
    const railway = await loadRailway(example);
    const blockage = blockageBetween(HOURS, railway, DATE, random, MINUTES);
    const now = formatInstant(blockage.start, railway.timeZone);
    const ends = blockage.between.map((place) => railway.network.places[place]!.name).join(' to ');
    cases.push({
      id: `${example}-${'ab'[at % 2]}`,
      trouble: `${ends}, for ${(blockage.end - blockage.start) / 60} min`,
      problem: await problemAt(railway, { ...settings, at: now }, { reported: [blockage] }),
    });
  }
  return cases;
}
