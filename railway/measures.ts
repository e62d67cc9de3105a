/** What a plan may do besides waiting for its way to clear. docs/measures.md says what counts as each. */
export const MEASURES = [
  'retime',
  'reorder',
  'change-platform',
  'cancel',
  'turn-short',
  'single-line',
  'shuttle',
  'skip-stop',
  'add-stop',
  'swap-duties',
  'empty-run',
  'depot-return',
  'reserve',
] as const;

export type Measure = (typeof MEASURES)[number];
