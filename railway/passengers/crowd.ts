import type { PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Behaviour } from './behaviour.ts';
import { Belief, type Departure } from './belief.ts';
import type { Guide } from './guide.ts';
import { type Cabin, headcount, type Party, partyOf, type RiddenLeg } from './party.ts';
import type { Hop } from './service.ts';
import type { Traveller } from './travellers.ts';

/** Someone who is told nothing has met the change once they expect to be this late. */
const NOTICED: Seconds = 300;
/** Less room than this is none. */
const NOBODY = 1e-6;

export type Fate = 'arrived' | 'gaveUp' | 'stranded';

/** Hears of the end of each journey, with what each of its party lost against the timetable. */
export type Ending = (party: Party, fate: Fate, time: Instant, delay: Seconds, excess: Seconds) => void;

/** What is really going to run. */
export interface News {
  readonly guide: Guide;
  /** The same, with the crowded trains marked. */
  readonly crowding: Guide | null;
  readonly from: Instant;
}

/** Everyone on the railway: who waits where, who boards, who changes and who gives up. Tell it of trains in order of time. */
export class Crowd {
  /** Everyone who has come to a station so far. */
  entered = 0;
  /** Set it to have every ride recorded. */
  legs: RiddenLeg[] | null = null;
  private readonly behaviour: Behaviour;
  private readonly ending: Ending;
  private timetable: Belief;
  private news: { readonly plain: Belief; readonly wary: Belief | null; readonly from: Instant } | null = null;
  private readonly queues: Party[][] = [];
  /** By place, those still to come, the next last. */
  private readonly coming: Traveller[][] = [];

  constructor(behaviour: Behaviour, timetable: Guide, ending: Ending) {
    this.behaviour = behaviour;
    this.ending = ending;
    this.timetable = new Belief(timetable, behaviour, -Infinity);
  }

  expect(travellers: readonly Traveller[]): void {
    for (const traveller of travellers) (this.coming[traveller.origin] ??= []).push(traveller);
    this.coming.forEach((coming) => coming.sort((a, b) => b.appears - a.appears));
  }

  /** For a later period. */
  replaceTimetable(guide: Guide, now: Instant): void {
    this.timetable = new Belief(guide, this.behaviour, now);
  }

  announce({ guide, crowding, from }: News): void {
    const believing = (each: Guide): Belief => new Belief(each, this.behaviour, from);
    this.news = { plain: believing(guide), wary: crowding && believing(crowding), from };
  }

  /** Those at a station, in order of coming. */
  queueAt(place: PlaceIndex, time: Instant): Party[] {
    const queue = (this.queues[place] ??= []);
    const coming = this.coming[place] ?? [];
    while (coming.length > 0 && coming[coming.length - 1]!.appears <= time) {
      const party = partyOf(coming.pop()!);
      this.entered += party.size;
      queue.push(party);
    }
    return queue;
  }

  /** Lets off those who have arrived or want to change, and with no `onward` everyone. Gives how many that is. */
  arrive(cabin: Cabin, hop: Pick<Hop, 'to' | 'beyond' | 'vehicle'>, onward: Departure | null, time: Instant): number {
    const { information, changePenalty, leastChange } = this.behaviour;
    const { parties, load } = cabin;
    const queue = this.queueAt(hop.to, time);
    const hasNews = this.hasNewsAt(time);
    const isTold = hasNews && (information === 'trains' || information === 'crowding');
    const isCutShort = !onward && hop.beyond !== null;
    if (onward) this.eachBelief(time, (belief) => belief.showArriving(onward, time));
    let kept = 0;
    for (const party of parties) {
      const { traveller } = party;
      if (isTold || (hasNews && isCutShort)) party.informed = true;
      const arrives = traveller.destination === hop.to;
      const stays = !arrives && !!onward && this.beliefOf(party, true).takes(traveller.column);
      if (this.legs && (!stays || hop.beyond === null)) this.endLeg(party, hop, isCutShort && !arrives, time);
      if (stays) {
        if (this.legs && hop.beyond === null) this.beginLeg(party, onward, time, time);
        parties[kept++] = party;
        continue;
      }
      party.felt += time - party.since + (arrives ? 0 : changePenalty);
      party.since = time;
      party.ready = time + leastChange;
      if (arrives) this.ending(party, 'arrived', time, time - traveller.due, party.felt - traveller.cost);
      else queue.push(party);
    }
    parties.length = kept;
    cabin.load = headcount(parties);
    return load - cabin.load;
  }

  /** How many would board, if there were room and time. */
  wanting(departure: Departure, time: Instant): number {
    this.showLeaving(departure, time);
    let wanting = 0;
    for (const party of this.queueAt(departure.from, time)) if (this.wants(party, time)) wanting += party.size;
    return wanting;
  }

  /** Boards at most `room`, first come, first served. Gives how many are left behind. */
  depart(cabin: Cabin, departure: Departure, room: number, time: Instant): number {
    const { patience, waitWeight } = this.behaviour;
    const queue = this.queueAt(departure.from, time);
    const hasNews = this.hasNewsAt(time);
    this.showLeaving(departure, time);
    let [kept, denied] = [0, 0];
    for (const party of queue) {
      const { column, due } = party.traveller;
      const wants = this.wants(party, time);
      const late = this.beliefOf(party, party.felt > 0).arrival(column, wants && room > NOBODY) - due;
      if (late > patience) {
        this.abandon(party, late === Infinity ? 'stranded' : 'gaveUp', time);
        continue;
      }
      const boarding = wants && room > NOBODY ? Math.min(room, party.size) : 0;
      const isWhole = boarding === party.size;
      if (boarding > 0) {
        const aboard = isWhole ? party : { ...party, size: boarding };
        if (!isWhole) party.size -= boarding;
        if (this.legs) this.beginLeg(aboard, departure, aboard.ready, time);
        aboard.felt += waitWeight * (time - aboard.since);
        aboard.since = time;
        cabin.parties.push(aboard);
        cabin.load += boarding;
        room -= boarding;
      }
      if (isWhole) continue;
      if (wants) denied += party.size;
      if (hasNews && (wants || late >= NOTICED)) party.informed = true;
      queue[kept++] = party;
    }
    queue.length = kept;
    this.eachBelief(time, (belief) => belief.noteGone());
    return denied;
  }

  /** Everyone who is on a platform, with its place. */
  *waiting(time: Instant): Iterable<readonly [PlaceIndex, Party[]]> {
    for (let place = 0 as PlaceIndex; place < Math.max(this.queues.length, this.coming.length); place++) {
      yield [place, this.queueAt(place, time)];
    }
  }

  /** No more trains will come. */
  close(time: Instant): void {
    for (const [, queue] of this.waiting(Infinity))
      for (const party of queue.splice(0)) this.abandon(party, 'stranded', time);
  }

  private abandon(party: Party, fate: Fate, time: Instant): void {
    const { patience, waitWeight } = this.behaviour;
    const charge = Math.max(patience, party.since - party.traveller.due);
    this.ending(party, fate, time, charge, waitWeight * charge);
  }

  private wants(party: Party, time: Instant): boolean {
    if (this.behaviour.information !== 'none' && this.hasNewsAt(time)) party.informed = true;
    return party.ready <= time && this.beliefOf(party, party.felt > 0).takes(party.traveller.column);
  }

  /** Only those who have been on a train have heard which are crowded. A train that one guide lacks is judged by another. */
  private beliefOf({ informed }: Party, hasRidden: boolean): Belief {
    const { news, timetable } = this;
    if (!news) return timetable;
    const told = (hasRidden && news.wary) || news.plain;
    if (informed) return told.knowsTrain || !timetable.knowsTrain ? told : timetable;
    return timetable.knowsTrain || !told.knowsTrain ? timetable : told;
  }

  private hasNewsAt(time: Instant): boolean {
    return this.news !== null && time >= this.news.from;
  }

  private showLeaving(departure: Departure, time: Instant): void {
    this.eachBelief(time, (belief) => belief.showLeaving(departure, time));
  }

  private eachBelief(time: Instant, act: (belief: Belief) => void): void {
    act(this.timetable);
    if (!this.hasNewsAt(time)) return;
    act(this.news!.plain);
    if (this.news!.wary) act(this.news!.wary);
  }

  private beginLeg(party: Party, { from, towards }: Departure, ready: Instant, boarded: Instant): void {
    const previous = party.leg;
    party.leg = {
      from,
      towards,
      ready,
      boarded,
      previous,
      to: from,
      alighted: 0,
      size: 0,
      vehicle: null,
      cutOffFrom: null,
    };
  }

  private endLeg(
    { leg, size }: Party,
    hop: Pick<Hop, 'to' | 'beyond' | 'vehicle'>,
    isCutOff: boolean,
    alighted: Instant,
  ): void {
    if (!leg) return;
    Object.assign(leg, { to: hop.to, alighted, size, vehicle: hop.vehicle, cutOffFrom: isCutOff ? hop.beyond : null });
    this.legs!.push(leg);
  }
}
