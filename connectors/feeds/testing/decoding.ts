import type { JournalEntry } from '../../../railway/events.ts';
import type { Railway } from '../../../railway/railway.ts';
import type { Rig } from '../../../twin/testing/rig.ts';
import { payloadOf, type Decoded, type Decoder } from '../decoder.ts';

export async function decodeAll(
  decoder: Decoder,
  railway: Railway,
  bytes: Uint8Array | string,
  time: number | null = null,
) {
  const items: Decoded[] = [];
  for await (const item of decoder(payloadOf('feed', Buffer.from(bytes), time), railway)) items.push(item);
  return items;
}

/** Like `arrived 08:01:30 {"train":"a"}`, or the reason of a refusal. */
export function told({ event, fault }: Decoded) {
  if (fault) return fault.reason;
  const { type, time, data } = event as JournalEntry;
  return { type: type.split('.')[1], time: time.slice(11, 19), ...JSON.parse(JSON.stringify(data)) };
}

export function feedTo(rig: Rig, items: readonly Decoded[]): void {
  for (const { event, time } of items.filter(({ event }) => event)) {
    rig.wait(time!);
    rig.apply(JSON.parse(JSON.stringify(event)));
  }
}
