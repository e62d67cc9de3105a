import type { StreamView } from '../../infra/stream/stream.ts';
import type { CloudEvent } from '../../railway/events.ts';
import { addDays, formatInstant, parseInstant } from '../../railway/time.ts';

const DATED = /\b(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:T(\d\d:\d\d:\d\d)[+-]\d\d:\d\d)?/g;

/** A simulation's log as if it had been run so many days sooner, at the same time on the railway's clock. */
export function backdated(view: StreamView, days: number, timeZone: string): StreamView {
  const moved = new Map<string, string>();
  const move = (text: string, date: string, clock?: string): string => {
    if (!moved.has(text)) {
      const day = addDays(date, -days);
      // Before its first event the twin's clock stands at 1970.
      if (day < '1971') moved.set(text, text);
      else moved.set(text, clock ? formatInstant(parseInstant(`${day} ${clock}`, timeZone), timeZone) : day);
    }
    return moved.get(text)!;
  };
  return {
    end: (topic) => view.end(topic),
    latestSnapshot: () => Promise.resolve(null),
    async *read(topic, from) {
      for await (const { offset, event } of view.read(topic, from))
        yield { offset, event: JSON.parse(JSON.stringify(event).replace(DATED, move)) as CloudEvent };
    },
  };
}
