import { context, trace } from '@opentelemetry/api';
import type { Policy } from '../railway/plan/plan.ts';
import type { Report } from './messages.ts';

const tracer = trace.getTracer('turnback');

/** A solver thread only times its stages, which become spans here. Null unless a trace is being recorded. */
export function stageRecorder(): ((stage: Extract<Report, { kind: 'stage' }>) => void) | null {
  const parent = context.active();
  if (!trace.getSpan(parent)?.isRecording()) return null;
  return ({ name, thread, from, until }) =>
    tracer.startSpan(`solve ${name}`, { startTime: from, attributes: { 'thread.id': thread } }, parent).end(until);
}

/** Keeps the caller's trace, which a message from another thread would not bring with it. */
export function checkRecorder(): (policy: Policy, check: () => void) => void {
  const parent = context.active();
  return (policy, check) => {
    const span = tracer.startSpan('check', { attributes: { 'turnback.policy': policy } }, parent);
    try {
      check();
    } finally {
      span.end();
    }
  };
}
