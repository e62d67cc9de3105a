import { z } from 'zod';
import { demand } from '../api/access.ts';
import type { Room } from '../api/backend.ts';
import { HttpError } from '../api/http-error.ts';
import { route, type Route } from '../api/route.ts';
import { csvFile } from '../csv.ts';
import { amend } from './amend.ts';
import {
  cellsSchema,
  choicesSchema,
  costsSchema,
  GROUPINGS,
  headwaysSchema,
  holdingsSchema,
  incidentsSchema,
  punctualitySchema,
  replaySchema,
  reportSchema,
  type Cells,
} from './answers.ts';
import { atMost } from './at-most.ts';
import { costsOf } from './costs.ts';
import { headwaysOf } from './headways.ts';
import type { History, Scope, Shelf } from './history.ts';
import { choicesOf, incidentsOf, type Filters } from './incidents.ts';
import { callsAround, replayOf } from './replay.ts';
import { reportOf } from './report.ts';
import { Shelves } from './shelves.ts';
import { tableCsv } from './tables.ts';

const BASE = '/api/history';
const CSV = 'text/csv; charset=utf-8';
const ANSWER_WITHIN_MS = 30_000;
const MOST_INCIDENTS = { page: 500, file: 100_000 };
/** ClickHouse's dates run from 1970 to 2149. */
const [FIRST_DAY, LAST_DAY] = ['1970-01-01', '2149-01-01'];

const word = z.string().max(1000);
const day = z.iso
  .date('write it like 2026-03-02')
  .refine((text) => text >= FIRST_DAY && text <= LAST_DAY, `give a day from ${FIRST_DAY} to ${LAST_DAY}`);
const ofRailway = z.object({ railway: word.optional().describe('As history names it. Needed if it holds several') });
const ofScope = ofRailway
  .extend({ from: day.default(FIRST_DAY), to: day.default(LAST_DAY), line: word.default('') })
  .refine(({ from, to }) => from <= to, { path: ['to'], error: 'the period ends before it begins' });
const ofFilters = ofScope.safeExtend({ kind: word.default(''), cause: word.default(''), place: word.default('') });
const ofIncident = ofRailway.extend({ key: word.describe('From the list') });
const ofStop = ofRailway.extend({
  day: day.optional(),
  line: word.optional(),
  station: word.optional(),
  after: word.optional().describe('The place before the station, which stands for the direction'),
});
const ownSql = z.strictObject({ sql: z.string().trim().min(1, 'write a query') });

export function deskRoutes(history: History, rooms: readonly Room[]): Route[] {
  const shelves = new Shelves(history);
  const [reading, querying] = [atMost(32, 'requests of history'), atMost(2, 'queries')];

  function view<Query extends { railway?: string }, Answer>(
    [path, summary]: [string, string],
    query: z.ZodType<Query>,
    answer: z.ZodType<Answer>,
    read: (shelf: Shelf, query: Query) => Promise<Answer>,
  ): Route {
    return route({
      ...{ method: 'GET', path: `${BASE}/${path}`, summary, right: 'view', query, answer, perMinute: 300 },
      handle: (call) => reading(async () => read(await shelves.named(call.query.railway), call.query)),
    });
  }

  function file<Query extends { railway?: string }>(
    name: string,
    query: z.ZodType<Query>,
    read: (shelf: Shelf, query: Query) => Promise<readonly object[]>,
  ): Route {
    return route({
      ...{ method: 'GET', path: `${BASE}/${name}.csv`, summary: `A table of ${BASE}/${name}, as CSV`, right: 'view' },
      ...{ query, answer: z.string(), type: CSV, perMinute: 60 },
      handle: (call) =>
        reading(async () => {
          const shelf = await shelves.named(call.query.railway);
          const text = tableCsv(shelf.holding, await read(shelf, call.query));
          const mark = shelf.holding.modes.includes('live') ? '' : `-${shelf.holding.modes.join('-')}`;
          void call.reply.header('content-disposition', `attachment; filename="${name}${mark}.csv"`);
          return text;
        }),
    });
  }

  const run = (sql: string): Promise<Cells> => inTime(querying(async () => (await history.reach()).query(sql)));
  const asking = { method: 'POST', right: 'query', body: ownSql, perMinute: 30 } as const;
  return [
    route({
      method: 'GET',
      path: `${BASE}/railways`,
      summary: 'The railways that history holds; or why there is none',
      right: 'view',
      answer: holdingsSchema,
      perMinute: 300,
      handle: () => reading(() => shelves.list()),
    }),
    view(['choices', 'The lines, kinds, causes and places to filter by'], ofRailway, choicesSchema, choicesOf),
    view(
      ['incidents', `The newest ${MOST_INCIDENTS.page} incidents, with their costs`],
      ofFilters,
      incidentsSchema,
      (shelf, query) => incidentsOf(shelf, filtersOf(shelf, query), MOST_INCIDENTS.page),
    ),
    file(
      'incidents',
      ofFilters,
      async (shelf, query) => (await incidentsOf(shelf, filtersOf(shelf, query), MOST_INCIDENTS.file)).incidents,
    ),
    view(
      ['incident', "One incident's timeline, evidence, cost, plans and actions"],
      ofIncident,
      reportSchema,
      (shelf, { key }) => reportOf(shelf, key),
    ),
    file(
      'incident',
      ofIncident.extend({ table: z.enum(['timeline', 'plans', 'actions', 'amendments', 'calls']) }),
      async (shelf, { key, table }) =>
        table === 'calls' ? (await callsAround(shelf, key))[0] : (await reportOf(shelf, key))[table],
    ),
    view(
      ['replay', 'The calls around an incident, along a corridor. Null if there are none'],
      ofIncident.extend({ corridor: word.optional() }),
      replaySchema.nullable(),
      (shelf, { key, corridor }) => replayOf(shelf, key, corridor),
    ),
    view(['costs', 'Delay and lost calls by place, cause and hour'], ofScope, costsSchema, (shelf, query) =>
      costsOf(shelf, scopeOf(shelf, query)),
    ),
    file('costs', ofScope.safeExtend({ by: z.enum(GROUPINGS) }), async (shelf, query) =>
      (await costsOf(shelf, scopeOf(shelf, query)))
        .filter(({ by }) => by === query.by)
        .map(({ by, name, ...figures }) => ({ [by]: name ?? 'no incident', ...figures })),
    ),
    view(
      ['headways', "Each train's headway at one stop, in one direction, on one day"],
      ofStop,
      headwaysSchema,
      headwaysOf,
    ),
    file('headways', ofStop, async (shelf, query) => {
      const { stop, trains } = await headwaysOf(shelf, query);
      return trains.map((train) => ({ line: stop!.line, station: stop!.stationName, after: stop!.fromName, ...train }));
    }),
    view(
      ['punctuality', 'The KPIs by hour and by day, with their standards'],
      ofScope,
      punctualitySchema,
      (shelf, query) => shelf.records.punctuality(scopeOf(shelf, query)),
    ),
    file(
      'punctuality',
      ofScope.safeExtend({ by: z.enum(['hour', 'day']) }),
      async (shelf, query) => (await shelf.records.punctuality(scopeOf(shelf, query)))[query.by],
    ),
    route({
      method: 'POST',
      path: `${BASE}/cause`,
      summary: "Corrects an incident's cause: by the journal if the twin knows it, and otherwise in history itself",
      right: 'amend',
      query: ofRailway,
      body: z.strictObject({ key: word, cause: z.string().trim().min(1, 'give a cause').max(256) }),
      answer: z.object({ through: z.enum(['journal', 'history']) }),
      perMinute: 60,
      async handle({ query, body, user }) {
        const change = { ...body, author: demand(user, 'amend').name };
        return { through: await reading(async () => amend(await shelves.named(query.railway), rooms, change)) };
      },
    }),
    route({
      ...asking,
      path: `${BASE}/query`,
      summary: 'Runs one SQL query, which can only read history, and only briefly',
      answer: cellsSchema,
      handle: ({ body }) => run(body.sql),
    }),
    route({
      ...asking,
      path: `${BASE}/query.csv`,
      summary: 'The same, as CSV',
      answer: z.string(),
      type: CSV,
      async handle({ body }) {
        const { columns, rows } = await run(body.sql);
        return csvFile([columns.map(({ name }) => name), ...rows]);
      },
    }),
  ];
}

/** ClickHouse looks at its own time limit only between blocks of rows. */
function inTime<Result>(query: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const late = new HttpError(503, 'the query, or one before it, is still running past its time limit');
    const timer = setTimeout(() => reject(late), ANSWER_WITHIN_MS);
    void query.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function scopeOf({ holding }: Shelf, { from, to, line }: Omit<Scope, 'railway'>): Scope {
  return { railway: holding.name, from, to, line };
}

function filtersOf(shelf: Shelf, query: Omit<Filters, 'railway'>): Filters {
  return { ...query, railway: shelf.holding.name };
}
