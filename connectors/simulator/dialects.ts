import type { EventOf, RailwayEvent, RawInput } from '../../railway/events.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { payloadOf, type Decoder } from '../feeds/decoder.ts';
import { gtfsRealtimeDecoder } from '../gtfs-realtime/read-gtfs-realtime.ts';
import { feedMessage } from '../gtfs-realtime/write-plan.ts';
import { networkRailDecoder } from '../network-rail/read-network-rail.ts';
import type { BerthStep } from '../network-rail/reference.ts';

export const DIALECTS = ['events', 'gtfs-realtime', 'berth-steps'] as const;
export type DialectName = (typeof DIALECTS)[number];

const AREA = 'SM';
const secondsOf = ({ time }: RailwayEvent): Instant => Date.parse(time) / 1000;

/** Writes the trains' reports as an operator's own system would, and reads them back as `serve` would. */
export class Dialect {
  private readonly railway: Railway;
  private readonly name: Exclude<DialectName, 'events'>;
  private readonly decoder: Decoder;
  private readonly headcodes = new Map<string, string>();
  /** By the ids of a track and of the place at one of its ends: the berth of a train that leaves there, and of one that is coming. */
  private readonly berths = new Map<string, { leaving: string; coming: string }>();

  constructor(railway: Railway, name: Dialect['name']) {
    this.railway = railway;
    this.name = name;
    this.decoder = name === 'gtfs-realtime' ? gtfsRealtimeDecoder({ name: 'simulator' }) : this.describer();
  }

  /** The control room's own events are left as they are, but for what it calls a train. */
  async *hear(events: readonly RailwayEvent[], now: Instant): AsyncGenerator<RawInput> {
    const bytes =
      this.name === 'gtfs-realtime' ? realtime(events, now) : Buffer.from(JSON.stringify(this.steps(events)));
    yield* this.decoder(payloadOf('simulator', Buffer.from(bytes), now), this.railway);
    for (const own of events.filter(({ type }) => !type.startsWith('train.'))) {
      const train = this.headcodes.get(own.data.train as string);
      const event = train === undefined ? own : { ...own, data: { ...own.data, train } };
      yield { text: JSON.stringify(event), event };
    }
  }

  /** With each train under the name that its driver knows. */
  forDrivers(plan: PlanDocument): PlanDocument {
    const names = new Map([...this.headcodes].map(([train, headcode]) => [headcode, train]));
    const renamed = <Vehicle extends { train: string | null }>(vehicle: Vehicle): Vehicle => ({
      ...vehicle,
      train: names.get(vehicle.train ?? '') ?? vehicle.train,
    });
    return {
      ...plan,
      vehicles: plan.vehicles.map(renamed),
      situation: { ...plan.situation, vehicles: plan.situation.vehicles.map(renamed) },
    };
  }

  /** Each direction of each track is one berth, and each place a STANOX. */
  private describer(): Decoder {
    const { tracks, places } = this.railway.network;
    const rows = tracks.flatMap(({ index, id, from, to }) =>
      [from, to].flatMap((place, end): BerthStep[] => {
        const [leaving, coming] = [code(2 * index + end), code(2 * index + 1 - end)];
        this.berths.set(`${id} ${places[place]!.id}`, { leaving, coming });
        const common = { from: coming, to: leaving, offset: 0, stanox: String(place), platform: '' };
        return [
          { ...common, type: 'T', isArrival: false },
          { ...common, type: 'F', isArrival: true },
        ];
      }),
    );
    const corpus = new Map(places.map(({ index, id }) => [String(index), [id]]));
    return networkRailDecoder('simulator', { smart: new Map([[AREA, rows]]), corpus });
  }

  private steps(events: readonly RailwayEvent[]): object[] {
    return events.flatMap((event) => {
      if (event.type !== 'train.arrived' && event.type !== 'train.departed') return [];
      const { train, track, station } = event.data;
      if (!this.headcodes.has(train)) this.headcodes.set(train, `2${code(this.headcodes.size).slice(1)}`);
      const { leaving, coming } = this.berths.get(`${track} ${station}`)!;
      const [from, to] = event.type === 'train.arrived' ? [coming, 'PLAT'] : ['PLAT', leaving];
      return {
        CA_MSG: {
          msg_type: 'CA',
          area_id: AREA,
          time: String(1000 * secondsOf(event)),
          from,
          to,
          descr: this.headcodes.get(train),
        },
      };
    });
  }
}

function realtime(events: readonly RailwayEvent[], now: Instant): Uint8Array {
  const positions = events.filter((event): event is EventOf<'train.positioned'> => event.type === 'train.positioned');
  const entities = positions.map((event) => {
    const { train, trip, lat, lon, to, fraction } = event.data;
    const where =
      lat === undefined
        ? { stopId: to, currentStatus: fraction === 1 ? 1 : 2 }
        : { position: { latitude: lat, longitude: lon } };
    return {
      id: event.id,
      vehicle: { vehicle: { id: train }, trip: { tripId: trip }, timestamp: secondsOf(event), ...where },
    };
  });
  return feedMessage(entities, now);
}

function code(number: number): string {
  return number.toString(36).toUpperCase().padStart(4, '0');
}
