import { sitesOf } from '../../railway/circuits.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { placeAt, textOf, type BerthStep, type Fields, type Reference } from './reference.ts';

/** An area that has been silent for longer may have made steps that were missed. */
const SILENCE: Seconds = 300;
/** A description that has stood for longer has been left behind. */
const LONGEST_STAY: Seconds = 3 * 3600;

interface Area {
  heardAt: Instant;
  /** By mapped berth. */
  readonly held: Map<string, { readonly train: string; readonly since: Instant }>;
}

/** Train describer messages. Trains move only through berths that SMART or the circuit map knows, as `AREA:BERTH`. */
export class Describer {
  private readonly reference: Reference;
  private readonly areas = new Map<string, Area>();

  constructor(reference: Reference) {
    this.reference = reference;
  }

  read(entry: Entry, railway: Railway, message: Fields): Decoded | Decoded[] {
    const [type, areaId, from, to, train] = ['msg_type', 'area_id', 'from', 'to', 'descr'].map((name) =>
      textOf(message, name),
    ) as [string, string, string, string, string];
    if (type.startsWith('S')) return entry.routine('signalling-state', 'the states of signals and points are not used');
    const time = Math.floor(Number(textOf(message, 'time')) / 1000);
    if (!['CA', 'CB', 'CC', 'CT'].includes(type) || !(time > 0))
      return entry.refusal('bad-record', 'it needs a msg_type of CA, CB, CC or CT, and a time');
    const area = this.areas.get(areaId);
    if (area && time - area.heardAt > SILENCE) area.held.clear();
    if (area) area.heardAt = Math.max(area.heardAt, time);
    const positioned = (berth: string, name: string): Decoded =>
      entry.event('train.positioned', time, { train: name, circuit: `${areaId}:${berth}` });

    if (type === 'CT') {
      // A describer says nothing of a train that stands, but its heartbeat shows that no step has been missed.
      const standing = [...(area?.held ?? [])].filter(([, { since }]) => since < time && time - since < LONGEST_STAY);
      return standing.length > 0
        ? standing.map(([berth, held]) => positioned(berth, held.train))
        : entry.routine('heartbeat', 'no train is in a mapped berth of this area');
    }
    area?.held.delete(from);
    area?.held.delete(to);
    const isTrain = /^[\dA-Z]{4}$/.test(train);
    const events = (isTrain ? (this.reference.smart.get(areaId) ?? []) : [])
      .filter((step) => isStep(step, type, from, to))
      .flatMap(({ isArrival, offset, stanox, platform }) => {
        const station = placeAt(railway.network, this.reference, stanox);
        const data = { train, station, platform: platform ? `${station}/${platform}` : undefined };
        return station === undefined
          ? []
          : entry.event(isArrival ? 'train.arrived' : 'train.departed', time + offset, data);
      });
    if (isTrain && sitesOf(railway.circuits, `${areaId}:${to}`).length > 0) {
      const { held } = area ?? this.areas.set(areaId, { heardAt: time, held: new Map() }).get(areaId)!;
      held.set(to, { train, since: time });
      events.unshift(positioned(to, train));
    }
    return events.length > 0
      ? events
      : entry.routine('unmapped-berth', "the step is in neither SMART's rows for this railway nor its circuit map");
  }
}

function isStep({ type, from, to }: BerthStep, message: string, fromBerth: string, toBerth: string): boolean {
  if (message === 'CB') return type === 'C' && from === fromBerth;
  if (message === 'CC') return type === 'I' && to === toBerth;
  return type === 'F'
    ? from === fromBerth
    : type === 'T'
      ? to === toBerth
      : type === 'B' && from === fromBerth && to === toBerth;
}
