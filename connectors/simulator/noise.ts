import { Random } from '../../railway/random.ts';

/**
 * Random numbers that depend only on the seed and on what they are for, never on what was drawn before. So a run meets
 * the same luck under every policy.
 */
export function randomFor(seed: number, subject: string): Random {
  let hash = Math.imul(seed, 0x9e3779b1) ^ 0x811c9dc5;
  for (let index = 0; index < subject.length; index++) hash = Math.imul(hash ^ subject.charCodeAt(index), 0x01000193);
  return new Random(hash);
}

/** A time stretched or shrunk by up to `share` of itself, mostly by little, and on average by nothing. */
export function vary(seconds: number, share: number, random: Random): number {
  return Math.round(seconds * (1 + share * (random.next() - random.next())));
}
