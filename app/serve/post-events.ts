import { isRefusal, readEvent } from '../../connectors/intake/read-event.ts';
import type { Refused } from '../../dashboards/api/backend.ts';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { Backlog } from '../../infra/stream/hub.ts';
import { groupBy } from '../../railway/collections.ts';
import type { Railway } from '../../railway/railway.ts';
import { addressee } from '../../railway/railway-name.ts';
import type { Workplace } from './workplace.ts';

/** Even an event that is sure to be rejected is posted, so that it reaches `rejected` like any other. */
export async function postEvents(
  { hub, railways }: Workplace,
  texts: readonly string[],
  traceparent: string | undefined,
): Promise<Refused[]> {
  const [names, isSeveral] = [railways.map(({ name }) => name), railways.length > 1];
  const events = texts.map((text) => ({ text, railway: isSeveral ? addressee(names, text) : 0 }));
  const current = new Map<number, Railway>();
  try {
    for (const [railway, own] of groupBy(events, ({ railway }) => railway)) {
      current.set(railway, await railways[railway]!.current(hub.view(railway)));
      await hub.post(
        'events',
        railway,
        own.map(({ text }) => ({ text, traceparent })),
      );
    }
  } catch (error) {
    const { message } = error as Error;
    throw new HttpError(
      error instanceof Backlog ? 429 : 503,
      `the events may not be stored, so send them again: ${message}`,
    );
  }
  return events.flatMap(({ text, railway }, index) => {
    const result = readEvent({ text }, current.get(railway)!, isSeveral);
    return isRefusal(result) ? { index, reason: result.reason, message: result.message } : [];
  });
}
