import type { Holding } from '../../desk/answers.ts';

const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** Each gives `mode`, so that its CSV says whether it is live, replayed or simulated. */
export function examplesFor({ name, timeZone }: Holding): [title: string, sql: string][] {
  const own = `WHERE railway = ${literal(name)}`;
  const local = (column: string): string => `formatDateTime(${column}, '%F %R', ${literal(timeZone)})`;
  return [
    [
      'Costliest incidents',
      `SELECT mode, ${local('start')} AS began, place, cause, minutes, delay_minutes, cancelled_calls\nFROM incident_costs ${own}\nORDER BY delay_minutes DESC LIMIT 20`,
    ],
    ['How long they last', `SELECT * EXCEPT railway\nFROM incident_durations ${own}\nORDER BY incidents DESC`],
    [
      'Where trains are late',
      `SELECT mode, line, station_name, count() AS arrivals, round(avg(delay_seconds)) AS mean_delay_seconds\nFROM calls ${own} AND actual IS NOT NULL\nGROUP BY ALL ORDER BY mean_delay_seconds DESC LIMIT 20`,
    ],
    [
      'Plans against outcomes',
      `SELECT mode, ${local('time')} AS adopted, promised_delay_minutes, actual_delay_minutes, within_1_minute\nFROM plan_outcomes ${own}\nORDER BY time DESC LIMIT 50`,
    ],
    ['List the views', "SHOW TABLES NOT LIKE '%_rows'"],
  ];
}
