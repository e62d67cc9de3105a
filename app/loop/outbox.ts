import type { Stream } from '../../infra/stream/stream.ts';
import type { CloudEvent, Topic } from '../../railway/events.ts';

/** Gathers writes, so that one trip to the disk serves many events. */
export class Outbox {
  private readonly stream: Stream;
  private batches = new Map<Topic, CloudEvent[]>();
  private waiting = 0;

  constructor(stream: Stream) {
    this.stream = stream;
  }

  get size(): number {
    return this.waiting;
  }

  add(topic: Topic, event: CloudEvent): void {
    const batch = this.batches.get(topic);
    if (batch) batch.push(event);
    else this.batches.set(topic, [event]);
    this.waiting++;
  }

  flush(): Promise<void> {
    const { batches } = this;
    this.batches = new Map();
    this.waiting = 0;
    return this.stream.append(Object.fromEntries(batches));
  }
}
