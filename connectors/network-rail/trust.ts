import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, localDate, type Instant, type Seconds, type ServiceDate } from '../../railway/time.ts';
import { tripsNamed } from '../../railway/timetable/trip-names.ts';
import type { Decoded, Entry } from '../feeds/decoder.ts';
import { placeAt, textOf, type Fields, type Reference } from './reference.ts';

const BRITAIN = 'Europe/London';
const HOUR: Seconds = 3600;
/** A train id comes round again in a month. */
const ACTIVE_FOR: Seconds = 48 * HOUR;
const MOST_ACTIVE = 100_000;

interface Activation {
  readonly uid: string;
  readonly serviceDate: ServiceDate;
  readonly departure: Instant;
}

/** TRUST's train movements. A train is named by its TRUST id, and its trip by the schedule's UID or else its headcode. */
export class Trust {
  private readonly reference: Reference;
  private readonly active = new Map<string, Activation>();

  constructor(reference: Reference) {
    this.reference = reference;
  }

  read(entry: Entry, railway: Railway, header: Fields, body: Fields): Decoded {
    const [type, train, sent] = [
      textOf(header, 'msg_type'),
      textOf(body, 'train_id'),
      secondsIn(header, 'msg_queue_timestamp'),
    ];
    if (train === '') throw new InputError('train_id is missing');
    if (type === '0001') return this.activate(entry, train, body);
    if (type === '0007') return entry.routine('new-identity', 'TRUST goes on reporting the train under its first id');
    if (type === '0005')
      return entry.routine('reinstated', 'its calls stay cancelled until the train is seen to make them');
    if (!['0002', '0003', '0006'].includes(type))
      return entry.routine('no-movement', `a message of type ${type} moves no train`);

    const station = placeAt(railway.network, this.reference, textOf(body, 'loc_stanox'));
    if (station === undefined)
      return entry.routine('other-place', 'its STANOX is not on this railway, as far as CORPUS shows');
    const activation = this.active.get(train);
    const { uid, serviceDate } =
      activation && Math.abs(sent - activation.departure) < ACTIVE_FOR ? activation : ({} as Partial<Activation>);
    const time = type === '0003' ? clockTime(secondsIn(body, 'actual_timestamp'), sent) : sent;
    const headcode = (textOf(body, 'current_train_id') || train).slice(2, 6);
    const trip = [uid, headcode].find((name) => name && tripsNamed(railway.timetable, name, time).length > 0);
    if (type === '0003') {
      const platform = textOf(body, 'platform');
      const data = { train, trip, station, platform: platform ? `${station}/${platform}` : undefined };
      return entry.event(textOf(body, 'event_type') === 'ARRIVAL' ? 'train.arrived' : 'train.departed', time, data);
    }
    if (trip === undefined)
      return entry.routine('unknown-trip', 'the timetable has no trip with its UID or its headcode');
    return entry.event('trip.cancelled', time, { trip, serviceDate, [type === '0002' ? 'from' : 'until']: station });
  }

  /** `tp_origin_timestamp` has the wrong date for a train that starts just after midnight in summer. */
  private activate(entry: Entry, train: string, body: Fields): Decoded {
    const departure = secondsIn(body, 'origin_dep_timestamp');
    this.active.delete(train);
    this.active.set(train, { uid: textOf(body, 'train_uid'), serviceDate: localDate(departure, BRITAIN), departure });
    if (this.active.size > MOST_ACTIVE) this.active.delete(this.active.keys().next().value!);
    return entry.routine('activation', "it only links the train's id to its schedule");
  }
}

/** TRUST writes Britain's clock as if it were UTC. Of an hour that is lived twice, it means the one nearer its message. */
export function clockTime(written: Instant, sent: Instant): Instant {
  const clock = formatInstant(written, 'UTC').slice(0, 19);
  const meant = [written - HOUR, written].filter((time) => formatInstant(time, BRITAIN).startsWith(clock));
  return meant.sort((a, b) => Math.abs(a - sent) - Math.abs(b - sent))[0] ?? written;
}

function secondsIn(fields: Fields, name: string): Instant {
  const text = textOf(fields, name);
  if (!/^\d{12,13}$/.test(text)) throw new InputError(`${name} is not a time in milliseconds`);
  return Math.floor(Number(text) / 1000);
}
