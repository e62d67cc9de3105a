import { expect, test } from 'vitest';
import { Random } from '../../railway/random.ts';
import { Fingerprints } from './fingerprints.ts';

test.each([
  ['at random', (random: Random) => random.below(2 ** 31)],
  ['that crowd round the end of the array', (random: Random) => 2 ** 31 - 20 + random.below(40)],
])('it holds what a Set does, of fingerprints %s', (_, homeOf) => {
  const random = new Random(1);
  const all = Array.from({ length: 3000 }, (_, n) => {
    const bytes = Buffer.alloc(12);
    bytes.writeUInt32BE(homeOf(random));
    bytes.writeUInt32BE(n, 4);
    bytes.writeUInt32BE(n % 3, 8);
    return bytes.toString('latin1');
  });
  const [fingerprints, plain] = [new Fingerprints(), new Set<string>()];
  for (const adding of [0.9, 0.5, 0.1]) {
    for (let moves = 0; moves < 5000; moves++) {
      const [fingerprint, act] = [random.pick(all)!, random.next() < adding ? 'add' : 'delete'] as const;
      fingerprints[act](fingerprint);
      plain[act](fingerprint);
    }
    expect(all.filter((each) => fingerprints.has(each))).toEqual(all.filter((each) => plain.has(each)));
    expect(fingerprints.size).toBe(plain.size);
  }
});
