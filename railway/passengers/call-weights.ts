/** Who a run and its stop matter to. */
export interface CallCounts {
  readonly alighting: number;
  readonly staying: number;
  readonly boarding: number;
}

/** The price of a minute's delay to a run, of cancelling it, and of skipping its stop. */
export interface CallWeights {
  readonly delay: number;
  readonly cancel: number;
  readonly skip: number;
}

/** `lost` is the minutes that one passenger loses by a cancellation, and by a skipped stop. */
export function callWeights(
  { alighting, staying, boarding }: CallCounts,
  lost: Omit<CallWeights, 'delay'>,
): CallWeights {
  const aboard = alighting + staying;
  return { delay: aboard, cancel: lost.cancel * aboard, skip: lost.skip * (alighting + boarding) };
}
