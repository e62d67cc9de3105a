import { groupBy } from '../../railway/collections.ts';
import { CROWDED_DWELL } from '../../railway/incident-from.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import { addEvidence, announce, confirm, markCleared, openIncident } from '../incidents/record.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import type { PlatformQueue } from '../state/passengers.ts';
import type { World } from '../world.ts';
import { forgetOldCounts } from './counts.ts';
import { crowdsOf } from './crowds.ts';

/** Crowding is expected to last this long after it was last seen, and rests on counts no older. */
const LASTS: Seconds = 900;

/** Estimates the crowds afresh. A platform that overflows is an incident only where there are counts, never on an estimate alone. */
export function watchCrowds(world: World): void {
  const { state, railway, now } = world;
  forgetOldCounts(world);
  state.crowds = crowdsOf(world);
  const overflowing = groupBy(
    state.crowds?.platforms.filter(({ overflowsAt }) => overflowsAt !== null) ?? [],
    ({ place }) => place,
  );
  for (const { id, index } of railway.network.places) {
    const open = state.incidents.find(({ fault }) => fault.kind === 'crowding' && fault.place === index);
    const queue = overflowing.get(id)?.[0];
    if (open?.report && open.life === 'confirmed') continue;
    if (queue && isCounted(world, index)) raise(world, index, queue, open?.report ? undefined : open);
    else if (open?.life === 'confirmed') markCleared(world, open, now);
  }
}

function isCounted({ state, now }: World, place: PlaceIndex): boolean {
  return (
    [...state.gateCounts.values()].some((count) => count.place === place && count.until >= now - LASTS) ||
    [...state.headCounts.values()].some(
      (count) => 'place' in count && count.place === place && count.time >= now - LASTS,
    )
  );
}

function raise(world: World, place: PlaceIndex, queue: PlatformQueue, open: IncidentRecord | undefined): void {
  const { now, state, railway } = world;
  if (open?.life === 'confirmed') {
    if (open.fault.end > now + LASTS / 2) return;
    open.fault = { ...open.fault, end: now + LASTS };
    return announce(world, open, 'revised');
  }
  const id = open?.fault.id ?? `detected-${++state.counts.suspicions}`;
  const fault = {
    kind: 'crowding',
    id,
    place,
    dwell: CROWDED_DWELL,
    start: now,
    end: now + LASTS,
    cause: 'unattributed',
  } as const;
  const incident = open ?? openIncident(world, fault, now);
  incident.fault = { ...incident.fault, end: fault.end };
  const towards = railway.network.places.find((each) => each.id === queue.towards)!.name;
  const when = queue.waiting > queue.room ? 'is over' : `will by ${queue.overflowsAt!.slice(11, 16)} be over`;
  addEvidence(incident, {
    train: null,
    station: railway.network.places[place]!.id,
    time: now,
    text: `About ${queue.waiting} wait towards ${towards}, and the queue ${when} the platform's ${queue.room}.`,
  });
  confirm(world, incident, now);
}
