import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Orders } from './orders.ts';
import type { Solution } from './workbench.ts';

/** More often, and every thread would soon be following one lead. */
const MILLISECONDS_BETWEEN_TELLINGS = 1000;

interface Telling {
  readonly part: number;
  readonly orders: Orders;
}

/** The other threads that search the same problem. What they hear depends on the clock, so a search by work has none. */
export class Peers {
  private readonly channel: BroadcastChannel;
  private told: { readonly orders?: Orders; readonly at: number } = { at: performance.now() };

  constructor(name: string) {
    this.channel = new BroadcastChannel(name);
  }

  /** Tells them of a part's best, and gives the last that one of them has told of it since. */
  compare(part: number, { orders }: Solution): Orders | undefined {
    if (orders !== this.told.orders && performance.now() - this.told.at >= MILLISECONDS_BETWEEN_TELLINGS) {
      this.channel.postMessage({ part, orders } satisfies Telling);
      this.told = { orders, at: performance.now() };
    }
    let news: Orders | undefined;
    // A search never yields to the event loop, so it must fetch its messages. Node's types do not know that this works.
    for (let heard; (heard = receiveMessageOnPort(this.channel as unknown as MessagePort));) {
      const telling = heard.message as Telling;
      if (telling.part === part) news = telling.orders;
    }
    return news;
  }

  close(): void {
    this.channel.close();
  }
}
