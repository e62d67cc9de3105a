/** Far beyond any real railway's feed, and small enough that a mistaken or hostile one is refused quickly. */
export const LIMITS = {
  zipBytes: 2 ** 30,
  zipEntries: 1000,
  /** Of one file, unpacked. */
  tableBytes: 2 ** 31,
  /** Real tables shrink ten- to fiftyfold. */
  compression: 200,
  /** Of any table but stop_times.txt. */
  rows: 3_000_000,
  /** Rows of stop_times.txt on the chosen routes. */
  stopTimes: 8_000_000,
  /** The latest time of a call, from the start of its service day. */
  hours: 240,
  /** Of one frequency. */
  leastHeadway: 10,
  /** Calls made on any one service day, once frequencies are expanded. */
  dayCalls: 3_000_000,
  /** A calendar that runs on for longer is cut short. */
  calendarYears: 50,
  /** Such a calendar also loses its years before this. GTFS is no older. */
  calendarsFrom: '2005-01-01',
  /** Dates, summed over the services. */
  serviceDates: 5_000_000,
} as const;
