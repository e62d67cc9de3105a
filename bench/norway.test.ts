import { expect, test } from 'vitest';
import { publicData } from '../app/testing/cli.ts';
import { norway, provenInstances, SMALL } from './norway.ts';

test('the optimiser finds the proven optimum of every small Norwegian instance', async (context) => {
  publicData(context, 'norway-ddd');
  const cases = (await provenInstances()).filter(({ trains }) => trains <= SMALL).length;
  const { table, failures } = await norway({ limit: { work: 3000 }, seed: 1, threads: 1, cases });
  expect(failures).toEqual([]);
  expect(table[0]).toMatchObject({ instances: 22, 'optimum found': 22 });
});
