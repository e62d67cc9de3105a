import { parentPort, threadId } from 'node:worker_threads';
import type { Policy } from '../railway/plan/plan.ts';
import { CheckDesk } from './check-desk.ts';
import type { Job, Report } from './messages.ts';
import { Solver } from './milp/solver.ts';
import { Peers } from './peers.ts';
import { Solving } from './solve.ts';

/** Each plan sent is copied and checked, which would crowd out the search if every gain were sent. */
const MILLISECONDS_BETWEEN_PLANS = 500;

let solver: Solver | undefined;

function report(message: Report): void {
  parentPort!.postMessage(message);
}

async function work({ problem, policy, seed, limit, isFollowed, channel, desk: memory }: Job): Promise<number | null> {
  let from = Date.now();
  const endStage = (of: Policy): void => {
    report({
      kind: 'stage',
      stage: { name: `solve ${of}`, policy: of, thread: threadId, from, until: (from = Date.now()) },
    });
  };
  const solving = new Solving(problem);
  report({ kind: 'plan', policy: 'hold', plan: solving.hold() });
  endStage('hold');
  if (policy === 'hold') return null;
  report({ kind: 'plan', policy: 'contingency', plan: solving.contingency() });
  endStage('contingency');
  if (policy === 'contingency' || solving.parts.every(({ best }) => best.cost === 0)) return null;

  const desk = new CheckDesk(memory);
  const bests = (): unknown[] => solving.parts.map(({ best }) => best);
  let sent = { bests: bests(), at: performance.now() };
  const sendBest = (now: boolean): void => {
    const isNew = solving.parts.some(({ best }, at) => best !== sent.bests[at]);
    if (!isNew) return;
    if (!now && (performance.now() - sent.at < MILLISECONDS_BETWEEN_PLANS || !desk.isOpen(Date.now()))) return;
    desk.close();
    report({ kind: 'plan', policy: 'optimise', plan: solving.best() });
    sent = { bests: bests(), at: performance.now() };
  };
  solver ??= await Solver.load();
  const left = 'work' in limit ? limit : { seconds: (limit.deadline - Date.now()) / 1000 };
  const peers = channel === undefined ? undefined : new Peers(channel);
  const bound = solving.optimise(solver, left, seed, isFollowed ? sendBest : () => undefined, peers);
  peers?.close();
  endStage('optimise');
  if (solving.hedging) report({ kind: 'plan', policy: 'optimise', plan: solving.best(), hedging: solving.hedging });
  else sendBest(true);
  return bound;
}

// A failure is left unhandled on purpose: it ends the thread, whose solver may be in any state.
parentPort!.on('message', (job: Job) => void work(job).then((bound) => report({ kind: 'done', bound })));
