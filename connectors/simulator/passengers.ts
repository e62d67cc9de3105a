import { ensure } from '../../railway/collections.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import { NormalDay } from '../../railway/passengers/assignment.ts';
import { type Behaviour, boardingRateOf } from '../../railway/passengers/behaviour.ts';
import type { Departure } from '../../railway/passengers/belief.ts';
import { Crowd } from '../../railway/passengers/crowd.ts';
import { type DailyDemand, demandDuring, PERIOD, scaled } from '../../railway/passengers/demand.ts';
import { Drive } from '../../railway/passengers/drive.ts';
import { forecast, normalDayOf, runningOf } from '../../railway/passengers/forecast.ts';
import { Guide } from '../../railway/passengers/guide.ts';
import { type Cabin, emptyCabin, headcount, type Party } from '../../railway/passengers/party.ts';
import { LOOK_BACK, offerDuring } from '../../railway/passengers/riders.ts';
import { type Offer, onTime, serviceOf } from '../../railway/passengers/service.ts';
import { dailyDemand } from '../../railway/passengers/synthetic.ts';
import { travellersOf } from '../../railway/passengers/travellers.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { randomFor } from './noise.ts';
import { PassengerLog } from './passenger-log.ts';
import { continues, type Step, type Train } from './train.ts';

/** Passengers are dealt out, and their timetable renewed, for this long at a time. */
const SPELL: Seconds = 3600;
/** Each station's entries differ from the estimate that plans have by up to this share. It is assumed. */
const DEMAND_NOISE = 0.3;

interface Aboard extends Cabin {
  /** What they have stayed on for, while the train stands. */
  onward: Departure | null;
  /** When the doors are to close, if boarding has kept them open. */
  closes: Instant | null;
}

/** The people who really travel. They fill the trains, hold them up, and learn of plans only as they are announced. */
export class Passengers {
  readonly log = new PassengerLog();
  readonly daily: DailyDemand;
  private readonly railway: Railway;
  private readonly behaviour: Behaviour;
  private readonly seed: number;
  private readonly crowd: Crowd;
  private readonly cabins = new Map<Train, Aboard>();
  private offer!: Offer;
  private dealtUntil: Instant;

  /** Those who set out before the start have had a punctual railway, and are put on the trains that they are on by then. */
  constructor(railway: Railway, start: Instant, trains: readonly Train[], behaviour: Behaviour, seed: number) {
    this.railway = railway;
    this.behaviour = behaviour;
    this.seed = seed;
    this.daily = dailyDemand(railway, start);
    this.dealtUntil = start - (start % PERIOD);
    const { guide, travellers, driving } = this.nextSpell();
    this.crowd = new Crowd(behaviour, guide, (...ending) => this.log.ended(...ending));
    this.expect(travellers.filter(({ appears }) => appears < this.dealtUntil));
    const { cabins } = new Drive(guide.service, this.crowd, { ...driving, now: Infinity }).advance(start);
    for (const [hop, cabin] of cabins) {
      const { trip, from } = guide.service[hop]!;
      const isOn = (step: Step | null | undefined): boolean => step?.serves?.trip.key === trip;
      const train = trains.find(
        ({ state, last, work }) => state !== 'stabled' && (isOn(last) || (!last?.stables && isOn(work[0]))),
      );
      if (!train || this.cabins.has(train))
        this.crowd.arrive(cabin, { to: from, beyond: null, vehicle: null }, null, start);
      else this.cabins.set(train, { ...cabin, onward: onwardOf(train), closes: null });
    }
  }

  keepUp(now: Instant): void {
    if (now < this.dealtUntil) return;
    const from = this.dealtUntil;
    const { guide, travellers } = this.nextSpell();
    this.crowd.replaceTimetable(guide, now);
    this.expect(travellers.filter(({ appears }) => appears >= from && appears < this.dealtUntil));
  }

  /** Tells them of a plan, and of the trains that it expects to be crowded. */
  announce(problem: Problem, plan: Plan, now: Instant): void {
    const { behaviour, daily } = this;
    const service = serviceOf(problem.offer ?? this.offer, runningOf(problem, plan, onTime));
    const guide = new Guide(service, daily.destinations, behaviour);
    const expected = behaviour.information === 'crowding' ? forecast(problem, plan) : null;
    const crowded =
      expected &&
      normalDayOf(problem)!
        .crowdedIn(expected)
        .map((hop) => expected.service[hop]!);
    const rows = crowded?.map(({ trip, call }) => guide.rowOf(trip, call));
    this.crowd.announce({
      guide,
      crowding: rows ? new Guide(service, daily.destinations, behaviour, rows) : null,
      from: now,
    });
  }

  arrived(train: Train, now: Instant): void {
    const onward = onwardOf(train);
    if (train.last!.stops || !onward) this.letOff(train, onward, now);
  }

  stabled(train: Train, now: Instant): void {
    this.letOff(train, null, now);
  }

  /** For a train that could otherwise leave now. */
  doorsCloseAt(train: Train, now: Instant): Instant {
    const [departure, cabin] = [departureOf(train), this.cabinOf(train)];
    // A plan may have changed its work while it stood.
    if (cabin.load > 0 && train.last?.stops && cabin.onward?.trip !== departure?.trip)
      this.letOff(train, onwardOf(train), now);
    if (!departure || cabin.closes !== null) return cabin.closes ?? now;
    const { room, inTime, rate } = this.boarding(train, now);
    if (inTime >= room || inTime >= headcount(this.crowd.queueAt(departure.from, now))) return now;
    const overrun = Math.ceil((Math.min(room, this.crowd.wanting(departure, now)) - inTime) / rate);
    return (cabin.closes = now + Math.max(0, Math.min(this.behaviour.longestOverrun, overrun)));
  }

  /** Just before it moves. */
  departing(train: Train, now: Instant): void {
    const [departure, cabin] = [departureOf(train), this.cabinOf(train)];
    const { room, inTime } = this.boarding(train, now, cabin.closes !== null);
    cabin.closes = null;
    if (departure) this.log.denied(now, this.crowd.depart(cabin, departure, Math.min(room, inTime), now));
  }

  loadOf(train: Train): number {
    return this.cabins.get(train)?.load ?? 0;
  }

  waitingAt(place: PlaceIndex, now: Instant): number {
    return headcount(this.crowd.queueAt(place, now));
  }

  /** Everyone who has set out and not yet arrived or given up. */
  travelling(now: Instant): Party[] {
    const waiting = [...this.crowd.waiting(now)].flatMap(([, parties]) => parties);
    return [...waiting, ...[...this.cabins.values()].flatMap(({ parties }) => parties)];
  }

  private expect(travellers: NormalDay['travellers']): void {
    this.crowd.expect(travellers);
    this.log.expect(travellers);
  }

  /** It reaches back an hour, so that its normal day begins with trains as full as they usually are. */
  private nextSpell(): NormalDay {
    const { railway, behaviour, seed, daily } = this;
    const from = this.dealtUntil - LOOK_BACK;
    this.dealtUntil += SPELL;
    this.offer = offerDuring(railway, from, this.dealtUntil);
    const demand = scaled(demandDuring(daily, railway.timeZone, from, this.dealtUntil), (origin) => {
      const random = randomFor(seed, `demand ${origin}`);
      return 1 + DEMAND_NOISE * (random.next() - random.next());
    });
    const deal = randomFor(seed, 'destinations').next();
    const driving = { behaviour, now: from, leastDwell: railway.rules.leastDwell };
    return new NormalDay(this.offer, driving, demand, (guide) =>
      travellersOf(demand, guide, behaviour.waitWeight, deal),
    );
  }

  private boarding(train: Train, now: Instant, hasOverrun = false): { room: number; inTime: number; rate: number } {
    const { leastDwell } = this.railway.rules;
    const capacity = this.offer.capacities.get(train.work[0]?.serves?.trip.vehicleType ?? '') ?? Infinity;
    const rate = boardingRateOf(this.behaviour, capacity);
    const room = Math.max(0, capacity - this.loadOf(train));
    // Some timetables leave dwells out, and the doors are then open for that long besides.
    const unstated =
      train.last?.serves?.trip.calls[train.last.serves.call]!.leastDwell === 0 && hasOverrun ? leastDwell : 0;
    const open = train.state === 'stabled' ? Infinity : Math.max(leastDwell, now - train.since + unstated);
    return { room, inTime: rate * open, rate };
  }

  private letOff(train: Train, onward: Departure | null, now: Instant): void {
    const [cabin, { to, serves }] = [this.cabinOf(train), train.last!];
    // Nobody is put off between stations.
    if (this.railway.network.places[to]!.kind !== 'station' && !train.last!.stops && train.state !== 'stabled') return;
    cabin.onward = onward;
    if (cabin.load > 0)
      this.crowd.arrive(
        cabin,
        { to, beyond: serves?.trip.calls[serves.call + 1]?.place ?? null, vehicle: null },
        onward,
        now,
      );
  }

  private cabinOf(train: Train): Aboard {
    return ensure(this.cabins, train, () => ({ ...emptyCabin(), onward: null, closes: null }));
  }
}

/** Null if nobody can board it here. */
function departureOf({ state, last, work: [step] }: Train): Departure | null {
  if (!step?.serves || step.serves.trip.empty) return null;
  const isPassing = state !== 'stabled' && !!last && !last.stops && continues(last, step);
  return isPassing
    ? null
    : { trip: step.serves.trip.key, call: step.serves.call - 1, from: step.from, towards: step.to };
}

/** What those aboard can stay on for. Null if the train turns, is stabled or goes on empty. */
function onwardOf({ last, work: [step] }: Train): Departure | null {
  if (!last || !step?.serves || step.serves.trip.empty || last.stables) return null;
  if (step.to === last.from && !continues(last, step)) return null;
  return { trip: step.serves.trip.key, call: step.serves.call - 1, from: step.from, towards: step.to };
}
