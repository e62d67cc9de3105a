const share = (part: string, whole: string): string => `round(sum(${part}) / nullIf(sum(${whole}), 0), 4)`;

/** What is counted of each stop's calls in an hour, from the columns that `roll-up.ts` gives them. All can be summed. */
export const COUNTS = {
  calls: 'count()',
  unobserved: "countIf(status = 'unobserved')",
  cancelled: "countIf(status = 'cancelled')",
  skipped: "countIf(status = 'skipped')",
  arrivals: 'countIf(arrived)',
  under_1_minute: 'countIf(arrived AND delay < 60)',
  under_3_minutes: 'countIf(arrived AND delay < 180)',
  delay_seconds: 'sum(delay)',
  trips: 'countIf(destination AND (arrived OR incomplete))',
  trips_under_5_minutes: 'countIf(destination AND arrived AND NOT incomplete AND delay < 300)',
  metres_due: "sumIf(metres, status != 'unobserved')",
  metres_run: "sumIf(metres, arrived OR status = 'skipped')",
  headways: 'if(sum(gap) > 0 AND sum(due_gap) > 0, count(gap), 0)',
  excess_wait_seconds:
    'if(headways > 0, round(headways * (sum(gap * gap) / sum(gap) - sum(due_gap * due_gap) / sum(due_gap)) / 2), 0)',
  pairs: 'count(gap - due_gap)',
  pair_seconds: 'sumIf(due_gap, gap IS NOT NULL)',
  pair_error: 'sum(gap - due_gap)',
  pair_error_squared: 'sum((gap - due_gap) * (gap - due_gap))',
  regular: 'countIf(gap <= 1.25 * due_gap)',
  bunches: 'countIf(gap <= 0.5 * due_gap)',
  gaps: 'countIf(due_gap IS NOT NULL AND gap > least(1.5 * due_gap, toFloat64(due_gap) + 180))',
} as const;

export interface Kpi {
  readonly name: string;
  readonly title: string;
  readonly standard: string;
  readonly unit: 'share' | 'minutes' | 'number';
  /** Over any rows of `service_hours`. */
  readonly sql: string;
}

export const KPIS: readonly Kpi[] = [
  {
    name: 'punctuality',
    title: 'Punctuality',
    standard: 'SBB: under 3 minutes late, of the arrivals observed at all stops; cancelled calls are counted apart',
    unit: 'share',
    sql: share('under_3_minutes', 'arrivals'),
  },
  {
    name: 'on_time',
    title: 'On Time',
    standard: 'Britain (ORR): under 1 minute late, at each recorded stop',
    unit: 'share',
    sql: share('under_1_minute', 'arrivals'),
  },
  {
    name: 'ppm',
    title: 'Public performance measure',
    standard: 'Britain: under 5 minutes late at the destination; a trip that misses any stop fails',
    unit: 'share',
    sql: share('trips_under_5_minutes', 'trips'),
  },
  {
    name: 'excess_wait_minutes',
    title: 'Excess wait',
    standard:
      'Actual less timetabled mean wait, each the sum of squared headways over twice their sum, by line, stop and hour',
    unit: 'minutes',
    sql: 'round(sum(excess_wait_seconds) / 60 / nullIf(sum(headways), 0), 3)',
  },
  {
    name: 'wait_assessment',
    title: 'Wait assessment',
    standard: 'New York: headways within the timetabled one plus 25%',
    unit: 'share',
    sql: share('regular', 'pairs'),
  },
  {
    name: 'headway_adherence',
    title: 'Headway adherence',
    standard: 'TCQSM: the standard deviation of actual less timetabled headway, over the mean timetabled headway',
    unit: 'number',
    sql: `round(sqrt(greatest(0, sum(pair_error_squared) * toFloat64(sum(pairs)) - pow(sum(pair_error), 2)))
      / nullIf(sum(pair_seconds), 0), 3)`,
  },
  {
    name: 'bunched',
    title: 'Bunched headways',
    standard: 'TransitMatters: at most half the timetabled headway',
    unit: 'share',
    sql: share('bunches', 'pairs'),
  },
  {
    name: 'big_gaps',
    title: 'Big gaps',
    standard: 'MBTA: beyond the lesser of 1.5 times the timetabled headway, and that headway plus 3 minutes',
    unit: 'share',
    sql: share('gaps', 'pairs'),
  },
  {
    name: 'operated_km',
    title: 'Kilometres operated',
    standard: 'London: train kilometres run in service, of those timetabled whose fate is known',
    unit: 'share',
    sql: share('metres_run', 'metres_due'),
  },
  {
    name: 'cancellations',
    title: 'Calls cancelled or skipped',
    standard: 'Of the calls whose fate is known',
    unit: 'share',
    sql: share('cancelled + skipped', 'calls - unobserved'),
  },
  {
    name: 'delay_minutes',
    title: 'Delay',
    standard: 'Lateness summed over the arrivals observed; an early one makes up for nothing',
    unit: 'minutes',
    sql: 'floor(sum(delay_seconds) / 6 + 0.5) / 10',
  },
  {
    name: 'coverage',
    title: 'Coverage',
    standard:
      'The calls whose fate is known, of those that fell due while the twin ran; the rest count in no other figure',
    unit: 'share',
    sql: share('calls - unobserved', 'calls'),
  },
];

export const KPI_COLUMNS = KPIS.map(({ name, sql }) => `${sql} AS ${name}`).join(', ');
