import { context, SpanStatusCode } from '@opentelemetry/api';
import { pause } from '../../connectors/transports/pause.ts';
import { lastOn, type StreamView } from '../../infra/stream/stream.ts';
import { contextOf, traceparentOf, tracer } from '../../infra/telemetry/trace-context.ts';
import type { PlanRequested } from '../../railway/events.ts';
import type { Stage } from '../../rescheduler/request.ts';
import { answer } from '../loop/answer.ts';
import type { Drafter } from '../loop/draft.ts';
import { DraftingOffice } from '../loop/drafting-office.ts';
import type { Task } from './parts.ts';
import type { Workplace } from './workplace.ts';

const POLL_MS = 50;
/** How far back on `incidents` to look for the end of a request. If it is missed, a plan is made for nothing. */
const LOOK_BACK = 50;

/** The rescheduler's role for one railway. A twin has one request out at a time, so only the latest matters. */
export function answerRequests(workplace: Workplace, number: number): Task {
  return async (stop, working) => {
    const [view, office] = [workplace.hub.view(number), new DraftingOffice()];
    try {
      for (let seen = 0; !stop.aborted; await pause(POLL_MS, stop)) {
        const end = await view.end('requests');
        working();
        if (end === seen) continue;
        const { offset, event } = (await lastOn(view, 'requests'))!;
        const request = event as PlanRequested;
        if (seen > 0 || !(await isSettled(view, request.data.request)))
          await solve(workplace, number, request, office.draft, stop);
        seen = offset + 1;
      }
    } finally {
      await office.close();
    }
  };
}

async function solve(
  workplace: Workplace,
  number: number,
  request: PlanRequested,
  draft: Drafter,
  stop: AbortSignal,
): Promise<void> {
  const { hub, config, instruments } = workplace;
  const [view, editions] = [hub.view(number), workplace.railways[number]!];
  const railway = await editions.current(view);
  const attributes = { 'turnback.railway': railway.name, 'turnback.request': request.data.request };
  const began = performance.now();
  await tracer.startActiveSpan('plan', { attributes }, contextOf(request.traceparent), async (span) => {
    // A message from another thread does not bring this trace with it.
    const parent = context.active();
    const onStage = ({ name, policy, thread, from, until }: Stage): void =>
      tracer
        .startSpan(name, { startTime: from, attributes: { 'thread.id': thread, 'turnback.policy': policy } }, parent)
        .end(until);
    const search = { ...config.planning.search, signal: stop, onStage };
    const entry = await answer(request.data, request.time, {
      railway,
      draft,
      search,
      withAlternative: config.planning.approval,
    });
    if (entry.type === 'plan.failed') span.setStatus({ code: SpanStatusCode.ERROR, message: entry.data.reason });
    span.end();
    // Whoever has the railway next will search for the whole time.
    if (stop.aborted) return;
    instruments.solveTime.record((performance.now() - began) / 1000, { railway: railway.name });
    await hub.post('answers', number, [{ text: JSON.stringify(entry), traceparent: traceparentOf(span) }]);
  });
}

async function isSettled(view: StreamView, request: string): Promise<boolean> {
  if ((await lastOn(view, 'plans'))?.event.subject === request) return true;
  for await (const { event } of view.read('incidents', Math.max(0, (await view.end('incidents')) - LOOK_BACK))) {
    if ((event.data as { request?: string }).request === request) return true;
  }
  return false;
}
