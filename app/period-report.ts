import type { ReportPart, ReportTable } from '../dashboards/report/report-pages.ts';
import type { Database } from '../infra/history/database.ts';
import { KPIS } from '../infra/history/kpis.ts';
import { causes, coverage, kpisByLine, kpisOfPeriod, topIncidents, type Period } from '../infra/history/period.ts';
import { addDays } from '../railway/time.ts';
import { count } from './format.ts';

const BY_LINE = ['punctuality', 'on_time', 'excess_wait_minutes', 'cancellations', 'delay_minutes', 'coverage'];

export function daysIn({ from, to }: Pick<Period, 'from' | 'to'>): number {
  return (Date.parse(to) - Date.parse(from)) / 86_400_000 + 1;
}

/** One railway's period, against as many days before it. */
export async function periodReport(database: Database, period: Period, isSimulated: boolean): Promise<ReportPart> {
  const days = daysIn(period);
  const earlier = { ...period, from: addDays(period.from, -days), to: addDays(period.from, -1) };
  const [covered, coveredBefore] = [await coverage(database, period), await coverage(database, earlier)];
  const basis = [
    ...(isSimulated ? ['Simulated: none of this happened on a real railway.'] : []),
    `History has ${covered.length} of the ${count(days, 'service day')} from ${period.from} to ${period.to},`,
    `and ${coveredBefore.length} of the period before, from ${earlier.from} to ${earlier.to}.`,
  ];
  const everyDay = Array.from({ length: days }, (_, at) => addDays(period.from, at));
  const byDay = new Map(covered.map((row) => [row.day, row]));
  const tables: ReportTable[] = [
    await kpiTable(database, period, earlier),
    {
      name: 'lines',
      title: 'Lines',
      note: 'By the same standards.',
      columns: [
        ['line', 'Line', 'text'],
        ...KPIS.filter(({ name }) => BY_LINE.includes(name)).map(
          ({ name, title, unit }) => [name, title, unit] as const,
        ),
      ],
      rows: await kpisByLine(database, period),
    },
    {
      name: 'incidents',
      title: 'The costliest incidents',
      note: "Delay is that on the incident's lines from its start to recovery, less that of a normal day. It is an estimate.",
      columns: [
        ['day', 'Day', 'text'],
        ['id', 'Incident', 'text'],
        ['kind', 'Kind', 'text'],
        ['place', 'Place', 'text'],
        ['cause', 'Cause', 'text'],
        ['minutes', 'Lasted', 'minutes'],
        ['recovery_minutes', 'Recovery', 'minutes'],
        ['delay_minutes', 'Delay', 'minutes'],
        ['cancelled_calls', 'Calls lost', 'number'],
        ['trains_delayed', 'Trains delayed', 'number'],
      ],
      rows: await topIncidents(database, period),
    },
    {
      name: 'causes',
      title: 'Causes',
      note: "Each minute belongs to one incident or to none, so these sum to the period's delay.",
      columns: [
        ['cause', 'Cause', 'text'],
        ['incidents', 'Incidents', 'number'],
        ['delay_minutes', 'Delay', 'minutes'],
        ['cancelled_calls', 'Calls lost', 'number'],
      ],
      rows: await causes(database, period),
    },
    {
      name: 'coverage',
      title: 'Data coverage',
      note: 'Calls that fell due while the twin ran. One that nobody observed is neither punctual nor cancelled.',
      columns: [
        ['day', 'Day', 'text'],
        ['mode', 'Data', 'text'],
        ['due', 'Calls due', 'number'],
        ['observed', 'Observed', 'number'],
        ['not_served', 'Cancelled or skipped', 'number'],
        ['unknown', 'Unobserved', 'number'],
        ['coverage', 'Coverage', 'share'],
      ],
      rows: everyDay.map((day) => byDay.get(day) ?? { day, mode: 'none' }),
    },
  ];
  return { railway: period.railway, basis: basis.join(' '), tables };
}

async function kpiTable(database: Database, period: Period, earlier: Period): Promise<ReportTable> {
  const [now, before] = [await kpisOfPeriod(database, period), await kpisOfPeriod(database, earlier)];
  const rows = KPIS.map(({ name, title, standard, unit }) => {
    const [value, previous] = [now, before].map((figures) => (figures?.[name] ?? null) as number | null) as [
      number | null,
      number | null,
    ];
    const change = value === null || previous === null ? null : Math.round((value - previous) * 1e4) / 1e4;
    return { kpi: title, value, previous, change, standard, unit };
  });
  return {
    name: 'kpis',
    title: 'KPIs',
    note: 'A dash means that nothing was observed to measure it by.',
    columns: [
      ['kpi', 'KPI', 'text'],
      ['value', 'This period'],
      ['previous', 'The period before'],
      ['change', 'Change'],
      ['standard', 'Standard', 'text'],
    ],
    rows,
  };
}
