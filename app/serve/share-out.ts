import { pause } from '../../connectors/transports/pause.ts';
import type { Hub } from '../../infra/stream/hub.ts';

const LOOK_EVERY_MS = 100;

interface Shift {
  readonly stop: AbortController;
  readonly ended: Promise<void>;
}

/** Does a role's work for whichever railways are dealt to this process, until it is stopped or any of that fails. */
export async function shareOut(
  hub: Hub,
  role: string,
  work: (railway: number, stop: AbortSignal) => Promise<void>,
  { stop, working }: { stop: AbortSignal; working: () => void },
): Promise<void> {
  const shifts = new Map<number, Shift>();
  const failures: unknown[] = [];
  const end = async (railway: number): Promise<void> => {
    shifts.get(railway)!.stop.abort();
    await shifts.get(railway)!.ended;
    shifts.delete(railway);
  };
  let share: readonly number[] = [];
  const membership = await hub.join(role, (railways) => (share = railways));
  try {
    while (!stop.aborted && failures.length === 0) {
      const fault = membership.fault();
      if (fault !== null) throw new Error(fault);
      await Promise.all([...shifts.keys()].filter((railway) => !share.includes(railway)).map(end));
      for (const railway of share.filter((each) => !shifts.has(each))) {
        const own = new AbortController();
        shifts.set(railway, {
          stop: own,
          ended: work(railway, own.signal).catch((error: unknown) => void failures.push(error)),
        });
      }
      working();
      await pause(LOOK_EVERY_MS, stop);
    }
  } finally {
    await Promise.all([...shifts.keys()].map(end));
    await membership.leave();
  }
  if (failures.length > 0) throw failures[0];
}
