import type { Message } from './protobuf.ts';

// The part of gtfs-realtime.proto 2.0 that Turnback reads or writes.

const TRIP = {
  tripId: [1, 'text'],
  startTime: [2, 'text'],
  startDate: [3, 'text'],
  scheduleRelationship: [4, 'whole'],
  routeId: [5, 'text'],
} as const;
const VEHICLE = { id: [1, 'text'], label: [2, 'text'] } as const;
const TIME = { delay: [1, 'whole'], time: [2, 'whole'], scheduledTime: [4, 'whole'] } as const;
const STOP_TIME = {
  stopSequence: [1, 'whole'],
  arrival: [2, TIME],
  departure: [3, TIME],
  stopId: [4, 'text'],
  scheduleRelationship: [5, 'whole'],
} as const;
const TRIP_UPDATE = {
  trip: [1, TRIP],
  stopTimeUpdate: [2, STOP_TIME, 'repeated'],
  vehicle: [3, VEHICLE],
  timestamp: [4, 'whole'],
  delay: [5, 'whole'],
  tripProperties: [6, { tripId: [1, 'text'] }],
} as const;
const POSITION = {
  trip: [1, TRIP],
  position: [2, { latitude: [1, 'float'], longitude: [2, 'float'] }],
  currentStopSequence: [3, 'whole'],
  currentStatus: [4, 'whole'],
  timestamp: [5, 'whole'],
  stopId: [7, 'text'],
  vehicle: [8, VEHICLE],
  occupancyStatus: [9, 'whole'],
  occupancyPercentage: [10, 'whole'],
} as const;
const WORDS = { translation: [1, { text: [1, 'text'], language: [2, 'text'] }, 'repeated'] } as const;
const ALERT = {
  activePeriod: [1, { start: [1, 'whole'], end: [2, 'whole'] }, 'repeated'],
  informedEntity: [
    5,
    { agencyId: [1, 'text'], routeId: [2, 'text'], trip: [4, TRIP], stopId: [5, 'text'] },
    'repeated',
  ],
  effect: [7, 'whole'],
  headerText: [10, WORDS],
  descriptionText: [11, WORDS],
} as const;
const ENTITY = {
  id: [1, 'text'],
  isDeleted: [2, 'whole'],
  tripUpdate: [3, TRIP_UPDATE],
  vehicle: [4, POSITION],
  alert: [5, ALERT],
} as const;
export const HEADER_ONLY = {
  header: [1, { gtfsRealtimeVersion: [1, 'text'], incrementality: [2, 'whole'], timestamp: [3, 'whole'] }],
} as const;
export const FEED = { ...HEADER_ONLY, entity: [2, ENTITY, 'repeated'] } as const;

export type FeedMessage = Message<typeof FEED>;
export type FeedEntity = Message<typeof ENTITY>;
export type TripDescriptor = Message<typeof TRIP>;
export type TripUpdate = Message<typeof TRIP_UPDATE>;
export type StopTimeUpdate = Message<typeof STOP_TIME>;
export type VehiclePosition = Message<typeof POSITION>;
export type Alert = Message<typeof ALERT>;

export const TRIP_IS = { scheduled: 0, added: 1, cancelled: 3, replacement: 5, duplicated: 6, deleted: 7, new: 8 };
export const STOP_IS = { scheduled: 0, skipped: 1, noData: 2 };
export const VEHICLE_IS = { incoming: 0, stopped: 1, inTransit: 2 };
export const EFFECT = { noService: 1, reducedService: 2, significantDelays: 3, other: 7 };
