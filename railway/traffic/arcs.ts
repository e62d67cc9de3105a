import { NONE } from './step.ts';

/** Arcs between events, each saying "at least this long after", in lists that are reused from one solution to the next. */
export class Arcs {
  /** By event, its first outgoing arc. */
  readonly first: Int32Array;
  /** By arc. */
  following = new Int32Array(1024);
  target = new Int32Array(1024);
  length = new Int32Array(1024);
  /** 0, or how its length depends on the time of its first event. */
  rule = new Int32Array(1024);
  private count = 0;

  constructor(events: number) {
    this.first = new Int32Array(events);
  }

  clear(): void {
    this.first.fill(NONE);
    this.count = 0;
  }

  add(from: number, to: number, length: number, rule: number): void {
    if (this.count === this.target.length) {
      this.following = doubled(this.following);
      this.target = doubled(this.target);
      this.length = doubled(this.length);
      this.rule = doubled(this.rule);
    }
    const arc = this.count++;
    this.following[arc] = this.first[from]!;
    this.first[from] = arc;
    this.target[arc] = to;
    this.length[arc] = length;
    this.rule[arc] = rule;
  }
}

function doubled(values: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}
