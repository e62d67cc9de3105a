import type { EventOf } from '../../railway/events.ts';
import type { FailedTrain, Incident } from '../../railway/incident.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../../railway/time.ts';

/** How long a driver tries to clear a fault before giving the train up. */
const DIAGNOSIS: Seconds = 300;
/** What the control room guesses is left, and how often it guesses again. */
const GUESS: Seconds = 900;
const REVISED_EVERY: Seconds = 720;

/** No report of a position can show that a train must be withdrawn, so the control room says so. In order of time. */
export function declarations(railway: Railway, incidents: readonly Incident[], from: Instant): Declaration[] {
  const failures = incidents.filter((incident) => incident.kind === 'failed-train');
  return failures.flatMap((failure) => declare(railway, failure, from)).sort((a, b) => a.due - b.due);
}

export interface Declaration {
  readonly event: EventOf<'incident.declared' | 'incident.updated'>;
  readonly due: Instant;
  readonly train: string;
}

function declare({ network, timeZone }: Railway, failure: FailedTrain, from: Instant): Declaration[] {
  const { id: incident, vehicle, start, end, cause, withdrawal } = failure;
  if (!withdrawal) return [];
  const { ending, to, slowness, couplingTime } = withdrawal;
  const particulars = {
    kind: 'failed-train',
    train: vehicle,
    start: formatInstant(start, timeZone),
    cause,
    ending,
    slowness: String(slowness),
    ...(to !== null && { to: network.places[to]!.id }),
    ...(ending === 'pushed' && { coupling: formatDuration(couplingTime) }),
  };
  const times: Instant[] = [];
  for (let time = Math.max(from, start + DIAGNOSIS); time < end; time += REVISED_EVERY) times.push(time);
  return [...times, Math.max(from, end)].map((due, index) => {
    const duration = formatDuration(Math.min((due < end ? due + GUESS : end) - start, 24 * 3600));
    const event = {
      specversion: '1.0',
      id: `${incident}-${index + 1}`,
      source: 'simulator',
      type: index === 0 ? 'incident.declared' : 'incident.updated',
      time: formatInstant(due, timeZone),
      data: { incident, ...(index === 0 && particulars), duration },
    } as const;
    return { event, due, train: vehicle };
  });
}
