import type { Network, Place, PlatformIndex, TrackIndex } from '../../railway/network.ts';
import type { ServiceDate } from '../../railway/time.ts';
import type { Row } from '../text/csv-table.ts';
import { label } from './tables.ts';

// Between the tables' names and the model's.

export function platformId(node: string, track: string): string {
  return `${node}/${track}`;
}

/** What the tables call a platform. */
export function trackName({ places, platforms }: Network, platform: PlatformIndex | null): string {
  if (platform === null) return '';
  const { id, place } = platforms[platform]!;
  return id.slice(platformId(places[place]!.id, '').length);
}

export function platformNamed({ platforms }: Network, place: Place, track: string): PlatformIndex | undefined {
  return place.platforms.find((platform) => platforms[platform]!.id === platformId(place.id, track));
}

/** The platform that a row gives as its track; null if it gives none. */
export function platformIn(row: Row, network: Network, place: Place): PlatformIndex | null {
  const track = label(row, 'track');
  const platform = track === '' ? null : platformNamed(network, place, track);
  if (platform === undefined) throw row.fault(`${place.id} has no track "${track}"`);
  return platform;
}

export function trackBetween(row: Row, { tracks }: Network, from: Place, to: Place): TrackIndex {
  const track = tracks.find(
    (each) =>
      (each.from === from.index && each.to === to.index) ||
      (each.bothWays && each.from === to.index && each.to === from.index),
  );
  if (!track) throw row.fault(`LINK has no link from ${from.id} to ${to.id}`);
  return track.index;
}

/** A duty's id must differ from that of the same duty on the next day. */
export function datedDuty(date: ServiceDate, id: string): string {
  return `${date.slice(5, 7)}${date.slice(8)}-${id}`;
}

/** What the tables call a vehicle's duty. */
export function undatedDuty(date: ServiceDate, id: string): string {
  const prefix = datedDuty(date, '');
  return id.startsWith(prefix) ? id.slice(prefix.length) : id;
}

/** A unit's work after it has been through a stabling is a further duty: `RSDuty_5+1`, `RSDuty_5+2`. */
export function furtherDuty(id: string, number: number): string {
  return number === 0 ? id : `${id}+${number}`;
}

export function firstDuty(id: string): string {
  return id.replace(/\+\d+$/, '');
}
