import { formatInstant } from '../../railway/time.ts';
import type { Room } from '../api/backend.ts';
import { HttpError } from '../api/http-error.ts';
import type { Shelf } from './history.ts';
import { particularsOf } from './incidents.ts';

/** Through the journal while the twin knows the incident, since its next word of it would undo anything else. */
export async function amend(
  shelf: Shelf,
  rooms: readonly Room[],
  { key, cause, author }: Readonly<Record<'key' | 'cause' | 'author', string>>,
): Promise<'journal' | 'history'> {
  const { records, holding, served } = shelf;
  const { id } = await particularsOf(shelf, key);
  const room = rooms.find(({ name }) => name === served?.railway.name);
  const time = formatInstant(Math.floor(Date.now() / 1000), holding.timeZone);
  const change = { railway: holding.name, key, cause, author, time };
  if (!room || !(await served!.knows(id, key))) {
    await records.amend(change);
    return 'history';
  }
  await records.amend(change, async () => {
    const taken = await room.act({ action: 'amend', incident: id, cause, author });
    if (taken?.refusal) throw new HttpError(409, taken.refusal);
  });
  return 'journal';
}
