import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { JournalEntry, Rejection } from '../../railway/events.ts';
import { at, shuttleLine, TEST_ZONE } from '../../railway/testing/lines.ts';
import { formatInstant, parseInstant } from '../../railway/time.ts';
import { Intake, type Decision, type IntakeSettings } from './intake.ts';

const railway = shuttleLine();
const DAY = 86_400;

function arrival(id: string, time: number, changes: object = {}) {
  const data = { train: '1', station: 'B' };
  const when = formatInstant(time, TEST_ZONE);
  return { specversion: '1.0', id, source: 'feed', type: 'train.arrived', time: when, data, ...changes };
}

/** One report every half minute. */
function reports(from: number, count: number) {
  return Array.from({ length: count }, (_, n) => arrival(`r${from + n * 30}`, from + n * 30));
}

class Desk {
  readonly journal: JournalEntry[] = [];
  readonly refused: Rejection[] = [];
  repeats = 0;
  intake: Intake;

  constructor(settings: IntakeSettings = { clock: 'events' }) {
    this.intake = new Intake(railway, settings);
  }

  take(decisions: Iterable<Decision>) {
    for (const decision of decisions) {
      if (decision.kind === 'repeat') this.repeats++;
      else if (decision.kind === 'refused') this.refused.push(decision.event.data);
      else {
        this.journal.push(decision.entry);
        this.intake.remember(decision.entry);
        this.intake.repeats.seal(this.journal.length);
      }
    }
    return this;
  }

  offer(inputs: readonly unknown[]) {
    for (const input of inputs) {
      this.take(this.intake.offer({ text: typeof input === 'string' ? input : JSON.stringify(input) }));
    }
    return this.take(this.intake.end());
  }

  get ticks() {
    return this.journal.filter(({ type }) => type === 'clock.ticked').map(({ time }) => parseInstant(time, TEST_ZONE));
  }

  get events() {
    return this.journal.filter(({ type }) => type !== 'clock.ticked');
  }
}

const good = (changes: object) => arrival('x', at('08:00'), changes);

describe('an event by itself', () => {
  it('may have extension attributes, nulls, a numeric train, a local time and the name of this railway', () => {
    const data = { train: 114, station: 'b', trip: null, railway: 'test-line', colour: 'red' };
    const { events } = new Desk().offer([good({ data, reason: 'x', traceparent: 't', time: '2026-03-02 08:00' })]);
    expect(events).toMatchObject([{ traceparent: 't', data: { train: '114', colour: 'red' } }]);
    expect(events[0]!.data).not.toHaveProperty('trip');
  });

  it.each([
    ['train.departed', { train: '1', station: 'A', trip: 'A0800', platform: 1 }],
    ['train.positioned', { train: '1', lat: 48, lon: 16, inService: true }],
    ['train.positioned', { train: '1', from: 'A', to: 'B', fraction: 0 }],
    ['train.positioned', { train: '1', circuit: 2041 }],
    ['train.renamed', { train: '1', to: 2 }],
    ['passengers.counted', { station: 'A', entered: 0 }],
    ['incident.declared', { incident: 'i', kind: 'blockage', between: ['B', 'C'], duration: '30m' }],
    ['incident.updated', { incident: 'i', duration: '40m' }],
    ['incident.cleared', { incident: 'i' }],
    ['incident.amended', { incident: 'i', cause: 'signalling' }],
  ])('is accepted as %s %j', (type, data) => {
    expect(new Desk().offer([good({ type, data })]).events).toMatchObject([{ type }]);
  });

  it.each([
    ['not-json', '{"id": ', /JSON/],
    ['not-an-event', 'null', /expected object/],
    ['not-an-event', good({ id: undefined }), /^id: /],
    ['not-an-event', good({ specversion: '0.3' }), /^specversion: /],
    ['unknown-type', good({ type: '__proto__' }), /not one of train.arrived/],
    ['internal-type', good({ type: 'clock.ticked' }), /only Turnback/],
    ['internal-type', good({ type: 'plan.solved' }), /only Turnback/],
    ['invalid-data', good({ data: undefined }), /^data: /],
    ['invalid-data', good({ data: { station: 'B' } }), /^data.train: /],
    ['invalid-data', good({ type: 'train.positioned', data: { train: '1', lat: 48 } }), /needs lat with lon/],
    ['invalid-data', good({ type: 'train.positioned', data: { train: '1', lat: 91, lon: 0 } }), /^data.lat: /],
    ['invalid-data', good({ type: 'passengers.counted', data: { train: '1' } }), /needs one of entered/],
    ['invalid-time', good({ time: '2026-02-30T08:00:00Z' }), /not a real date/],
    ['implausible-time', good({ time: '1970-01-01T00:00:00Z' }), /runs from 2026-03-02/],
    ['wrong-railway', good({ data: { train: '1', station: 'B', railway: 'U4' } }), /not "U4"/],
    ['unknown-station', good({ data: { train: '1', station: 'Narnia' } }), /Narnia/],
    ['unknown-station', good({ type: 'incident.declared', data: { incident: 'i', between: ['A', 'Oz'] } }), /Oz/],
    ['too-large', good({ padding: 'x'.repeat(70_000) }), /at most 65536 bytes/],
    ['too-deep', '['.repeat(20_000) + ']'.repeat(20_000), /at most 16 levels/],
  ])('is refused whole as %s (%#)', (reason, input, message) => {
    const { refused, journal } = new Desk().offer([input]);
    const text = typeof input === 'string' ? input : JSON.stringify(input);
    expect(refused).toMatchObject([{ reason, input: text, message: expect.stringMatching(message) }]);
    expect(journal).toEqual([]);
  });

  it('is accepted or refused, whatever its data', () => {
    const types = fc.constantFrom('train.arrived', 'train.positioned', 'passengers.counted', 'incident.declared');
    const fields = fc.constantFrom('train', 'station', 'from', 'to', 'fraction', 'incident', 'between', '__proto__');
    const data = fc.oneof(fc.jsonValue(), fc.dictionary(fields, fc.oneof(fc.constant('B'), fc.jsonValue())));
    const property = fc.property(types, data, (type, data) => {
      const { events, refused } = new Desk().offer([good({ type, data })]);
      expect(events.length + refused.length).toBe(1);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});

describe('repeats', () => {
  it('are known by source with id', () => {
    const desk = new Desk().offer([good({}), good({}), good({ source: 'other' }), good({ time: '2026-03-02 08:01' })]);
    expect([desk.events.length, desk.repeats]).toEqual([2, 2]);
  });

  it('never count twice, even once forgotten', () => {
    const days = [0, 1, 2, 3].flatMap((day) => reports(at('08:00') + day * DAY, 10));
    const desk = new Desk({ clock: 'events', remembered: 5 }).offer(days);
    expect(desk.intake.snapshot().repeatsFrom).toBeGreaterThan(30);
    desk.offer(days);
    expect(desk.events).toEqual(days);
    expect(desk.repeats).toBeGreaterThanOrEqual(10);
    expect(new Set(desk.refused.map(({ reason }) => reason))).toEqual(new Set(['too-late']));
  });

  it('include a bad line of a file read again, but not the same text on another line', () => {
    const desk = new Desk();
    for (const line of [1, 2, 1]) desk.take(desk.intake.offer({ text: 'oops', origin: { file: 'f', line } }));
    expect(desk.refused.map(({ file, line }) => `${file}:${line}`)).toEqual(['f:1', 'f:2']);
  });
});

describe('the clock of a recording', () => {
  const morning = reports(at('08:00'), 30);

  it('ticks before each event, and once after the last', () => {
    const { journal } = new Desk().offer([arrival('a', at('08:00:04')), arrival('b', at('08:00:20'))]);
    const told = journal.map(({ type, id, time }) => (type === 'clock.ticked' ? time.slice(17, 19) : id));
    expect(told).toEqual(['00', 'a', '10', '20', 'b', '30']);
  });

  it.each([
    ['2099', Date.UTC(2099, 0) / 1000, 30],
    ['1970', 0, 30],
    ['next year', at('08:00') + 365 * DAY, 30],
    ['last week', at('08:00') - 7 * DAY, 30],
    ['an hour ahead', at('09:15'), 27],
  ])('is not moved by one event dated %s, wherever it comes', (_, time, lastPlace) => {
    const { journal } = new Desk().offer(morning);
    for (let place = 0; place <= lastPlace; place++) {
      const desk = new Desk().offer(morning.toSpliced(place, 0, arrival('odd', time)));
      expect(desk.journal).toEqual(journal);
      expect(desk.refused).toHaveLength(1);
    }
  });

  it('does not let an outlier vouch for itself by being repeated', () => {
    const odd = arrival('odd', at('12:00'));
    const desk = new Desk().offer(morning.toSpliced(10, 0, ...Array(12).fill(odd)));
    expect(desk.events).toEqual(morning);
  });

  it('does not run ahead with a report that is a little early', () => {
    const desk = new Desk().offer(morning.toSpliced(29, 0, arrival('early', at('08:18'))));
    expect(desk.events).toHaveLength(31);
    expect(desk.ticks).toEqual(new Desk().offer(morning).ticks);
  });

  it('takes a backlog of late reports without doubting those on time', () => {
    const desk = new Desk().offer(morning.toSpliced(20, 0, ...reports(at('07:00'), 20)));
    expect([desk.events.length, desk.refused]).toEqual([50, []]);
  });

  it.each([DAY / 3, 400 * DAY])('crosses a real gap of %i s in few ticks', (gap) => {
    const desk = new Desk().offer([...morning, ...reports(at('08:15') + gap, 30)]);
    expect(desk.events).toHaveLength(60);
    expect(desk.ticks.filter((tick) => tick > at('08:15') && tick < at('08:15') + gap).length).toBeLessThan(160);
    expect(desk.ticks).toContain(at('08:15') + gap);
  });

  it('only goes forward, and accepts every report, in any mild disorder', () => {
    const property = fc.property(fc.array(fc.nat(120), { minLength: 1, maxLength: 60 }), (delays) => {
      const desk = new Desk().offer(delays.map((delay, n) => arrival(`r${n}`, at('08:00') + n * 20 - delay)));
      expect(desk.events).toHaveLength(delays.length);
      expect(desk.ticks).toEqual([...new Set(desk.ticks)].sort((a, b) => a - b));
    });
    fc.assert(property, { seed: 3 });
  });
});

describe("the caller's clock", () => {
  it('alone makes ticks, and an event from its future is refused', () => {
    const desk = new Desk({ clock: 'caller' });
    desk.take(desk.intake.advance(at('08:00'))).take(desk.intake.advance(at('08:00:25')));
    desk.offer([arrival('a', at('08:01')), arrival('b', at('09:00'))]);
    expect(desk.ticks).toEqual([at('08:00'), at('08:00:10'), at('08:00:20')]);
    expect(desk.events).toMatchObject([{ id: 'a' }]);
    expect(desk.refused).toMatchObject([{ reason: 'implausible-time' }]);
  });
});
