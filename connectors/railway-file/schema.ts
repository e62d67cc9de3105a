import { z } from 'zod';
import { parseDuration } from '../../railway/time.ts';
import { plainCause } from '../text/yaml-file.ts';

export const RAILWAY_FILE = 'railway.yaml';
export const FORMAT = 1;

const LONGEST_DURATION = 24 * 3600;
const MOST_TRACKS = 20;
const MOST_RESERVES = 100;

/** Every scalar arrives as written. `read` gives undefined for text that is not `what`. */
function scalar<Value>(what: string, read: (text: string) => Value | undefined): z.ZodType<Value> {
  return z.string().transform((text, context) => {
    const value = read(text.trim());
    if (value !== undefined) return value;
    context.addIssue(`expected ${what}, but found ${text === '' ? 'nothing' : `"${text}"`}`);
    return z.NEVER;
  });
}

/** Chooses a schema by the look of the value. A union could say only that none of its forms fits. */
function oneOf<Value>(choose: (input: unknown) => z.ZodType<Value>): z.ZodType<Value> {
  return z.unknown().transform((input, context) => {
    const result = choose(input).safeParse(input, { error: plainCause });
    if (result.success) return result.data;
    for (const issue of result.error.issues) context.addIssue({ ...issue });
    return z.NEVER;
  });
}

/** A list of one may be written without its brackets. */
function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((input) => (typeof input === 'string' ? [input].filter(Boolean) : input), z.array(item));
}

function isMapping(input: unknown): input is object {
  return typeof input === 'object' && input !== null && !Array.isArray(input);
}

function numberIn(least: number, most: number, text: string): number | undefined {
  const value = /^[+-]?[\d.]+(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return least <= value && value <= most ? value : undefined;
}

function wholeNumber(least: number, most: number): z.ZodType<number> {
  return scalar(`a whole number from ${least} to ${most}`, (text) =>
    /^\d+$/.test(text) ? numberIn(least, most, text) : undefined,
  );
}

function secondsIn(text: string): number | undefined {
  try {
    const seconds = parseDuration(text);
    return seconds <= LONGEST_DURATION ? seconds : undefined;
  } catch {
    return undefined;
  }
}

function truthOf(text: string): boolean | undefined {
  return /^(?:true|false|yes|no)$/i.test(text) ? /^[ty]/i.test(text) : undefined;
}

const id = z.string().min(1, 'this is blank');
const flag = scalar('true or false', truthOf);
const duration = scalar('a duration such as 90s or 2m30s, up to 24h', secondsIn);
const share = scalar('a share such as 10%, up to 90%', (text) => {
  const percent = text.endsWith('%') ? numberIn(0, 90, text.slice(0, -1).trim()) : undefined;
  return percent === undefined ? numberIn(0, 0.9, text) : percent / 100;
});
const degrees = (what: string, most: number): z.ZodType<number> =>
  scalar(`a ${what} from -${most} to ${most}`, (text) => numberIn(-most, most, text));

const everyRule = z.strictObject({
  headway: duration,
  opposingHeadway: duration,
  platformMargin: duration,
  leastDwell: duration,
  turnTime: duration,
  emptyingTime: duration,
  runSupplement: share,
  waitBetweenStations: flag,
  runExtension: duration,
  earlyAllowance: duration,
  leadTime: duration,
  runExtensionShare: share,
  waitAtPasses: flag,
  headwayOnExit: flag,
  splitTrips: flag,
});

const rules = everyRule.partial();

const vehicle = z.strictObject({
  id,
  capacity: wholeNumber(0, 100_000),
  routes: list(id),
  acceleration: duration.optional(),
  braking: duration.optional(),
});

const fullTurning = z.strictObject({
  time: duration.optional(),
  from: list(id).optional(),
  platforms: list(id).optional(),
});
const shortTurning = scalar('true, false or a duration such as 3m', (text) => {
  const time = secondsIn(text);
  if (time !== undefined) return { time };
  const turns = truthOf(text);
  return turns === undefined ? undefined : turns ? {} : null;
});
const turning = oneOf<z.infer<typeof fullTurning> | null>((input) =>
  typeof input === 'string' ? shortTurning : fullTurning,
);

const reserveCount = wholeNumber(0, MOST_RESERVES);
const reservesByType = z.preprocess(
  (input) => (isMapping(input) ? new Map(Object.entries(input)) : input),
  z.map(id, reserveCount, 'expected a count, or a count for each vehicle type: { unit: 2 }'),
);
const reserves = oneOf<number | Map<string, number>>((input) =>
  typeof input === 'string' ? reserveCount : reservesByType,
);

const platform = z.strictObject({
  id,
  stop: id.optional(),
  through: flag.default(false),
  in: list(id).default([]),
  out: list(id).default([]),
});

const place = z.strictObject({
  id,
  name: id.optional(),
  kind: z.enum(['station', 'junction', 'crossover', 'siding', 'depot']).default('station'),
  stops: list(id).default([]),
  position: z.tuple([degrees('latitude', 90), degrees('longitude', 180)], 'expected [latitude, longitude]').optional(),
  turning: turning.default(null),
  crossover: flag.default(false),
  stabling: wholeNumber(0, 100_000).default(0),
  reserves: reserves.default(0),
  changeTime: duration.optional(),
  assumed: flag.default(false),
  platforms: z.array(platform).default([]),
});

/** Given on a section, these hold for each of its tracks that does not say otherwise. */
const signalling = {
  headway: duration.optional(),
  headwayBehindStop: duration.optional(),
  bothWays: flag.optional(),
  oneAtATime: flag.optional(),
};
const track = z.strictObject({ id: id.optional(), to: id, ...signalling });
const trackList = z.array(track).min(1, 'a section needs a track');
const trackCount = wholeNumber(1, MOST_TRACKS);

const section = z.strictObject({
  id: id.optional(),
  between: z.tuple([id, id], {
    error: ({ input }) => (input === undefined ? undefined : 'expected two places: [A, B]'),
  }),
  metres: scalar('a length in metres', (text) => numberIn(0, 1e8, text)).optional(),
  runTime: duration,
  tracks: oneOf<number | TrackEntry[]>((input) => (typeof input === 'string' ? trackCount : trackList)).default(2),
  beside: list(id).default([]),
  ...signalling,
});

const versioned = z.looseObject({
  format: z.string().refine((text) => text === String(FORMAT), {
    error: ({ input }) =>
      Number(input) > FORMAT
        ? `this file is in format ${String(input)}, which needs a newer Turnback; this one reads format ${FORMAT}`
        : `expected ${FORMAT}`,
  }),
});

const contents = z.strictObject({
  format: z.string(),
  extends: id.optional(),
  name: id.optional(),
  timetable: id,
  routes: list(id).optional(),
  rules: rules.optional(),
  vehicles: z.array(vehicle),
  places: z.array(place),
  sections: z.array(section),
});
const extension = contents.partial().extend({ format: z.string(), extends: id });

/** The version is judged first: a newer file's keys are not mistakes. */
export const railwaySchema = versioned.pipe(contents);

/** A file that extends another gives only what differs. */
export const railwayOrExtensionSchema = oneOf<RailwayEntries | ExtensionEntries>((input) =>
  isMapping(input) && 'extends' in input ? versioned.pipe(extension) : railwaySchema,
);

export type ExtensionEntries = z.infer<typeof extension>;
export type RailwayEntries = z.infer<typeof railwaySchema>;
export type PlaceEntry = z.infer<typeof place>;
export type SectionEntry = z.infer<typeof section>;
export type TrackEntry = z.infer<typeof track>;
