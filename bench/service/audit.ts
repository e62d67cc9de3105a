import { isDeepStrictEqual } from 'node:util';
import { twinSettingsOf, type Setup } from '../../app/loop/checkpoint.ts';
import { buildEdition } from '../../app/serve/edition.ts';
import { editionAt } from '../../app/serve/editions.ts';
import { rowsOf, type Database } from '../../infra/history/database.ts';
import type { StreamView } from '../../infra/stream/stream.ts';
import {
  DATA_SCHEMAS,
  OUTPUT_TOPICS,
  type CloudEvent,
  type JournalEntry,
  type TwinOutput,
} from '../../railway/events.ts';
import { Twin } from '../../twin/twin.ts';

export interface Audit {
  readonly acknowledged: number;
  readonly incidents: number;
  readonly plans: number;
  readonly lost: number;
  readonly countedTwice: number;
  readonly sameState: boolean;
  readonly sameOutputs: boolean;
  readonly sameHistory: boolean;
}

/** Sets what a service has left behind against what it acknowledged, and against a fresh twin that is given its journal. */
export async function audit(
  view: StreamView,
  history: Database,
  acknowledged: ReadonlySet<string>,
  stateHash: string,
): Promise<Audit> {
  const { twin, outputs, ids } = await cleanReplay(view);
  const plain = ({ id, type, time, data }: CloudEvent): string => JSON.stringify([id, type, time, data]);
  let sameOutputs = true;
  for (const topic of OUTPUT_TOPICS) {
    const stored: string[] = [];
    for await (const { event } of view.read(topic)) stored.push(plain(event));
    sameOutputs &&= isDeepStrictEqual(
      stored,
      outputs.filter((each) => each.topic === topic).map(({ event }) => plain(event)),
    );
  }
  const { incidents, plans, kpis } = twin.report();
  const [kept] = await rowsOf(
    history,
    `SELECT (SELECT count() FROM events) AS events, (SELECT count() FROM incidents) AS incidents,
       (SELECT count() FROM plans WHERE decision = 'adopted') AS plans, (SELECT sum(arrivals) FROM service_hours) AS arrivals`,
  );
  const distinct = new Set(ids);
  return {
    acknowledged: acknowledged.size,
    incidents: incidents.length,
    plans,
    lost: [...acknowledged].filter((id) => !distinct.has(id)).length,
    countedTwice: ids.length - distinct.size,
    sameState: twin.stateHash() === stateHash,
    sameOutputs,
    sameHistory: isDeepStrictEqual(kept, {
      events: ids.length,
      incidents: incidents.length,
      plans,
      arrivals: kpis.arrivals,
    }),
  };
}

export function isSound({ lost, countedTwice, sameState, sameOutputs, sameHistory }: Audit): boolean {
  return lost === 0 && countedTwice === 0 && sameState && sameOutputs && sameHistory;
}

async function cleanReplay(view: StreamView): Promise<{ twin: Twin; outputs: TwinOutput[]; ids: string[] }> {
  const twin = new Twin(await buildEdition((await editionAt(view, 0)).data), {});
  const [outputs, ids] = [new Array<TwinOutput>(), new Array<string>()];
  for await (const { offset, event } of view.read('journal')) {
    if (event.type === 'twin.configured') {
      const setup = event.data as Setup;
      twin.reconfigure(await buildEdition((await editionAt(view, setup.edition)).data), twinSettingsOf(setup));
    }
    if (DATA_SCHEMAS.has(event.type)) ids.push(event.id);
    outputs.push(...twin.apply(event as JournalEntry, offset));
  }
  return { twin, outputs, ids };
}
