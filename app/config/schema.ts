import { z } from 'zod';
import { USER_ROLES } from '../../dashboards/api/rights.ts';
import { MEASURES } from '../../railway/measures.ts';
import { OBJECTIVES, type ObjectiveName } from '../../railway/objective.ts';
import { POLICIES } from '../../railway/plan/plan.ts';
import { MOST_SCENARIOS } from '../../railway/plan/settings.ts';
import { PLAN_MODES } from '../../railway/room/picture.ts';
import { amount, duration, share, wholeNumber } from '../option-values.ts';
import { feedSchema } from './feed-schema.ts';
import { flag, KAFKA, listOf, oneOf, readBy, secret, section, text, url } from './values.ts';

export const ROLES = ['twin', 'rescheduler', 'history', 'dashboard', 'feeds'] as const;
export type Role = (typeof ROLES)[number];
export const CLOCKS = ['wall', 'events'] as const;

export const TOKEN = /^[!-~]{16,}$/;

const headers = secret
  .regex(/^\s*[\w-]+=[ -+\--~]+(,\s*[\w-]+=[ -+\--~]+)*$/, 'write them like name=value,name=value')
  .transform((pairs) =>
    Object.fromEntries(pairs.split(',').map((pair) => pair.trim().split(/=(.*)/) as [string, string])),
  );

const token = secret.regex(TOKEN, 'give at least 16 letters, digits or signs, with no spaces');
const user = z.strictObject({ name: text.max(100), roles: listOf(oneOf(USER_ROLES)), token: secret });

const railway = z.strictObject({
  path: text,
  name: text.max(256).optional(),
  routes: listOf(text).optional(),
  crossovers: oneOf(['timetable', 'all']).optional(),
  circuits: listOf(text).optional(),
  demand: text.optional(),
  entries: text.optional(),
  exits: text.optional(),
  stationCodes: text.optional(),
  knownStationsOnly: flag.optional(),
});
export type RailwaySource = z.output<typeof railway>;

export const GENERAL = { dataDir: text, clock: oneOf(CLOCKS), roles: listOf(oneOf(ROLES)) };

export const SECTIONS = {
  http: {
    host: text,
    port: readBy(wholeNumber(0, 65535)),
    token,
    hosts: listOf(text.toLowerCase()),
  },
  stream: {
    prefix: text.regex(/^\w[\w.-]{0,199}$/, 'use letters, digits, dots, dashes and underscores'),
    keepDays: readBy(amount(0.05, 3650)),
  },
  kafka: KAFKA,
  history: {
    url,
    username: text,
    password: secret,
    database: text.regex(/^[a-z_]\w{0,99}$/i, 'use letters, digits and underscores'),
    caFile: text,
    timeout: readBy(duration(3600)),
    keepDays: readBy(wholeNumber(1, 18_000)),
  },
  planning: {
    plans: oneOf(PLAN_MODES),
    approvalTime: readBy(duration(900)),
    policy: oneOf(POLICIES),
    objective: oneOf(Object.keys(OBJECTIVES) as ObjectiveName[]),
    timeLimit: readBy(duration(90)),
    work: readBy(wholeNumber(0, 1e9)),
    threads: readBy(wholeNumber(1, 8)),
    without: listOf(z.enum(MEASURES)),
    instructionRate: readBy(wholeNumber(0, 1000)),
    leastGain: readBy(share()),
    scenarios: readBy(wholeNumber(1, MOST_SCENARIOS)),
  },
  telemetry: { otlpUrl: url, otlpHeaders: headers, every: readBy(duration(3600)) },
  log: { level: oneOf(['debug', 'info', 'warn', 'error']) },
};

export const configSchema = z.preprocess(
  (value) => value || {},
  z.strictObject({
    format: z.literal('1', 'this version of Turnback reads format 1').optional(),
    railways: z
      .array(z.preprocess((value) => (typeof value === 'string' ? { path: value } : value), railway))
      .max(100)
      .optional(),
    feeds: z.array(feedSchema).max(100).optional(),
    users: z.array(user).max(1000).optional(),
    ...z.object(GENERAL).partial().shape,
    http: section(SECTIONS.http),
    stream: section(SECTIONS.stream),
    kafka: section(SECTIONS.kafka),
    history: section(SECTIONS.history),
    planning: section(SECTIONS.planning),
    telemetry: section(SECTIONS.telemetry),
    log: section(SECTIONS.log),
  }),
);

/** What was given, before any default. */
export type Given = z.output<typeof configSchema>;
