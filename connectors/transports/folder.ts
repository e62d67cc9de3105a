import { stat } from 'node:fs/promises';
import type { Seconds } from '../../railway/time.ts';
import { filesIn, timeInName } from '../feeds/read-files.ts';
import { recordingSource } from '../recordings/source.ts';
import { pause } from './pause.ts';
import type { Transport } from './transport.ts';

/** The twin would refuse what an older file says. */
const OLDEST: Seconds = 24 * 3600;

/** Reads each file once it has stopped changing, and again if it changes. It moves and deletes nothing. */
export function watching({ folder, every }: { folder: string; every: Seconds }): Transport {
  let looks = new Map<string, { readonly state: string; readonly isRead: boolean }>();
  return async (receiver, stop) => {
    for (; !stop.aborted; await pause(1000 * every, stop)) {
      const latest: typeof looks = new Map();
      for (const file of await filesIn(folder)) {
        const found = await stat(file).catch(() => null);
        if (!found?.isFile() || Date.now() - found.mtimeMs > 1000 * OLDEST || stop.aborted) continue;
        const [state, before] = [`${found.size} ${found.mtimeMs}`, looks.get(file)];
        latest.set(file, { state, isRead: before?.state === state });
        if (before?.state !== state || before.isRead) continue;
        const open = async function* (): AsyncGenerator<Buffer> {
          yield* (await recordingSource(file)).binary.open();
        };
        await receiver.take({ file, open, time: timeInName(file) ?? Math.floor(found.mtimeMs / 1000) });
      }
      looks = latest;
      receiver.working();
    }
  };
}
