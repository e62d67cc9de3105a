import { join } from 'node:path';
import { bookHtml, type BookPage } from '../dashboards/playbook/book.ts';
import { trainGraph } from '../dashboards/train-graph/train-graph.ts';
import type { Blockage } from '../railway/incident.ts';
import { InputError } from '../railway/input-error.ts';
import type { Section } from '../railway/network.ts';
import type { DemandSource } from '../railway/passengers/demand.ts';
import { dailyDemand } from '../railway/passengers/synthetic.ts';
import { situationAt, type SituationOptions } from '../railway/plan/booked.ts';
import { planDocument, type PlanDocument } from '../railway/plan/document.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Railway } from '../railway/railway.ts';
import { formatDuration, formatInstant, type Instant } from '../railway/time.ts';
import type { SearchOptions } from '../rescheduler/request.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { progress, writeOutput } from './output.ts';

export interface Commission {
  readonly start: Instant;
  readonly end: Instant;
  readonly asked: SituationOptions;
  readonly search: SearchOptions;
  readonly folder: string;
}

/** What `playbook --json` prints. Files are named from the book's folder. */
export interface PlaybookReport {
  readonly format: 1;
  readonly railway: string;
  readonly at: string;
  readonly seconds: number;
  readonly demand: DemandSource;
  /** The dearest first. */
  readonly sections: readonly (Entry & { readonly rank: number })[];
  readonly failed: readonly { readonly section: string; readonly reason: string }[];
  /** No train is due over these meanwhile. */
  readonly unused: readonly string[];
}

interface Entry {
  readonly section: string;
  readonly between: readonly string[];
  readonly title: string;
  readonly passengerDelayMinutes: number;
  readonly holdPassengerDelayMinutes: number;
  readonly plan: string;
  readonly graph: string;
}

const BASES: Record<DemandSource, string> = {
  synthetic: 'The demand is synthetic, so use the passenger figures only to compare.',
  table: 'The demand is from an origin-destination table.',
  fitted: 'The demand is fitted to gate counts.',
};

/** Blocks each section in turn. Each plan is written as soon as it is made, and the book last. */
export async function writePlaybook(railway: Railway, commission: Commission): Promise<PlaybookReport> {
  const { start, end, folder } = commission;
  const used = sectionsUsed(railway, start, end);
  if (used.length === 0) throw new InputError('no train runs in that period');
  const made: { entry: Entry; plan: BookPage['plan'] }[] = [];
  const failed: { section: string; reason: string }[] = [];
  const rescheduler = new Rescheduler();
  try {
    for (const [at, section] of used.entries()) {
      progress(`${at + 1} of ${used.length}: ${titleOf(railway, section)}`);
      try {
        made.push(await planFor(railway, section, commission, rescheduler));
      } catch (error) {
        if (error instanceof InputError) throw error;
        failed.push({ section: section.id, reason: `${titleOf(railway, section)}: ${(error as Error).message}` });
      }
    }
  } finally {
    await rescheduler.close();
  }
  made.sort((a, b) => b.entry.passengerDelayMinutes - a.entry.passengerDelayMinutes);
  const unused = railway.network.sections.filter((section) => !used.includes(section));
  const [at, demand] = [formatInstant(start, railway.timeZone), dailyDemand(railway, start).source];
  const blocked = `All tracks of one section are blocked for ${formatDuration(end - start)} from ${at.slice(11, 16)} on ${at.slice(0, 10)}`;
  const html = bookHtml({
    title: `Contingency plans for ${railway.name}`,
    basis: `${blocked}, with trains on time until then. ${BASES[demand]}`,
    pages: made.map(({ entry: { title, graph }, plan }, place) => ({ rank: place + 1, title, graph, plan })),
    omitted: [
      ...failed.map(({ reason }) => reason),
      ...unused.map((each) => `${titleOf(railway, each)}: no train is due over it.`),
    ],
  });
  const sections = made.map(({ entry }, place) => ({ rank: place + 1, ...entry }));
  const report = {
    format: 1,
    railway: railway.name,
    at,
    seconds: end - start,
    demand,
    sections,
    failed,
    unused: unused.map(({ id }) => id),
  } as const;
  await writeOutput(join(folder, 'index.html'), html);
  await writeOutput(join(folder, 'playbook.json'), `${JSON.stringify(report, null, 2)}\n`);
  return report;
}

async function planFor(
  railway: Railway,
  section: Section,
  { start, end, asked, search, folder }: Commission,
  rescheduler: Rescheduler,
): Promise<{ entry: Entry; plan: BookPage['plan'] }> {
  const { between, tracks } = section;
  const blockage: Blockage = {
    kind: 'blockage',
    id: 'block',
    between,
    tracks,
    start,
    end,
    stalled: [],
    cause: 'unattributed',
  };
  const problem = problemOf(railway, situationAt(railway, start, [blockage], asked));
  const outcome = await rescheduler.plan(problem, search);
  const document: PlanDocument = planDocument(problem, outcome.plan, {
    ...outcome,
    policy: search.policy,
    railway: railway.name,
  });
  const { score, gain, kpis, instructions, advice, assumptions, window } = document;
  const name = `sections/${section.index + 1}-${section.id.replace(/[^\w-]+/g, '_').slice(0, 80)}`;
  const entry = {
    section: section.id,
    between: between.map((place) => railway.network.places[place]!.id),
    title: titleOf(railway, section),
    passengerDelayMinutes: Math.round(score.terms.passengerDelay),
    holdPassengerDelayMinutes: Math.round(gain.hold.terms.passengerDelay),
    plan: `${name}.json`,
    graph: `${name}.svg`,
  };
  await writeOutput(join(folder, entry.plan), `${JSON.stringify(document)}\n`);
  await writeOutput(join(folder, entry.graph), trainGraph(problem, outcome.plan));
  return { entry, plan: { score, gain, kpis, instructions, advice, assumptions, window } };
}

function sectionsUsed({ timetable, network }: Railway, start: Instant, end: Instant): Section[] {
  const used = new Set<number>();
  for (const { calls } of timetable.daysDuring(start, end).flatMap((day) => day.trips)) {
    for (const [at, { departure }] of calls.slice(0, -1).entries()) {
      if (departure >= start && departure < end) used.add(network.tracks[calls[at + 1]!.track!]!.section);
    }
  }
  return network.sections.filter(({ index }) => used.has(index));
}

function titleOf({ network }: Railway, { between }: Section): string {
  return between.map((place) => network.places[place]!.name).join(' – ');
}
