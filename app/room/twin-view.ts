import type { TwinView } from '../../dashboards/api/backend.ts';
import type { Twin } from '../../twin/twin.ts';

/** A twin, and how far through its journal it is. */
export interface Followed {
  readonly twin: Twin;
  readonly offset: number;
}

export function viewOf({ twin, offset }: Followed): TwinView {
  return {
    railway: twin.railway,
    now: twin.now,
    version: offset,
    picture: () => twin.picture(),
    running: (from, until) => twin.running(from, until),
  };
}
