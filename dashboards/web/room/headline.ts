import type { Picture, ShownIncident } from '../../../railway/room/picture.ts';
import { counted, sentence, whole } from '../format.ts';

export interface Headline {
  readonly tone: 'good' | 'warn' | 'bad';
  readonly text: string;
}

export function titleOf({ kind, place }: ShownIncident): string {
  return `${sentence(kind.replaceAll('-', ' '))}${place && `, ${place}`}`;
}

/** The state of the railway in a sentence or two. */
export function headlineOf(picture: Picture, timeOf: (time: number) => string): Headline {
  const { now, incidents, feeds, kpis, trains } = picture;
  if (feeds.length === 0 && incidents.length === 0) return { tone: 'warn', text: 'No train has been reported yet.' };
  const silent = feeds
    .filter(({ state }) => state !== 'live')
    .map(({ source, state }) => `Feed ${source} is ${state}: its trains are not live. `);
  const say = (tone: Headline['tone'], text: string): Headline => ({
    tone: silent.length > 0 ? 'bad' : tone,
    text: silent.join('') + text,
  });
  const [confirmed, suspected, clearing] = ['confirmed', 'suspected', 'clearing'].map((wanted) =>
    incidents.filter(({ state }) => state === wanted),
  );
  const late = `${counted(kpis.lateTrains, 'train')} late`;
  const named = ([first, ...others]: ShownIncident[]): string =>
    others.length > 0 ? `${titleOf(first!)}, and ${others.length} more` : titleOf(first!).replace(/\.$/, '');
  if (confirmed!.length > 0) return say('bad', `${named(confirmed!)}. ${planNews(picture)}`);
  if (suspected!.length > 0) return say('warn', `Suspected: ${named(suspected!)}.`);
  if (clearing!.length > 0)
    return say(
      'warn',
      `Cleared: ${named(clearing!)}. Recovering, with ${late}.${picture.proposal ? ` ${planNews(picture)}` : ''}`,
    );
  const regained =
    kpis.regainedAt !== null && now - kpis.regainedAt < 3600
      ? `Timetable regained at ${timeOf(kpis.regainedAt)}. `
      : '';
  return say(
    'good',
    `${regained}${counted(trains.length, 'train')} running, ${kpis.lateTrains} late.${picture.proposal ? ` ${planNews(picture)}` : ''}`,
  );
}

function planNews({ proposal, inForce, isPlanning, plans }: Picture): string {
  if (proposal) return 'A plan waits for approval.';
  if (!inForce) return isPlanning ? 'Planning…' : 'No plan is in force.';
  if (plans === 'shadow') return 'A shadow plan is recorded.';
  const { prospect, holding } = inForce.plan;
  const saved = (holding?.passengerMinutes ?? 0) - (prospect.passengerMinutes ?? 0);
  return saved > 0 ? `A plan is in force, expected to save ${whole(saved)} passenger minutes.` : 'A plan is in force.';
}
