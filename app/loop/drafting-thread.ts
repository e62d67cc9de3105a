import { constants, getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import type { Stage } from '../../rescheduler/request.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import { draftingWith } from './draft.ts';
import type { Commission, Reply } from './drafting-office.ts';

// The twin comes first when cores are short. Only on Linux is a priority the thread's own, and its solvers' after it.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

const draft = draftingWith(new Rescheduler());
let current: AbortController | undefined;

function reply(message: Reply): void {
  parentPort!.postMessage(message);
}

parentPort!.on('message', (commission: Commission) => {
  if (commission === 'stop') return current?.abort();
  current = new AbortController();
  const { problem, wanted } = commission;
  const search = { ...wanted.search, signal: current.signal, onStage: (stage: Stage) => reply({ stage }) };
  draft(problem, { ...wanted, search }).then(
    (made) => reply({ draft: made }),
    (error: unknown) => reply({ failure: error instanceof Error ? error.message : String(error) }),
  );
});
