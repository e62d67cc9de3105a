import { rowsOf, type Database } from '../../infra/history/database.ts';
import { ownQuery } from '../../infra/history/own-query.ts';
import { rollUp } from '../../infra/history/roll-up.ts';
import { median, rounded } from '../suite.ts';
import { documentedQueries } from './documented-queries.ts';

const WEEKS = 52;

/** The columns of each table that must differ from one copy of the week to the next. */
const COPIED: Readonly<Record<string, { times: string[]; names?: string[] }>> = {
  event_rows: { times: ['time'] },
  call_rows: { times: ['day', 'timetabled', 'planned', 'actual'], names: ['plan'] },
  incident_rows: { times: ['day', 'start', 'detected_at', 'confirmed_at', 'cleared_at', 'closed_at'], names: ['key'] },
  plan_rows: { times: ['until', 'recovered_at'], names: ['plan'] },
  decision_rows: { times: ['day', 'time'], names: ['plan'] },
  kpi_rows: { times: ['time'] },
};

/** Makes a synthetic year of a week's history, by copying it into the weeks before. */
export async function makeYear(history: Database, railway: string): Promise<object> {
  for (const [table, { times, names = [] }] of Object.entries(COPIED)) {
    const changed = [
      ...times.map((column) => `original.${column} - toIntervalDay(7 * week) AS ${column}`),
      ...names.map(
        (column) => `if(original.${column} = '', '', concat(original.${column}, '-', toString(week))) AS ${column}`,
      ),
    ];
    await history.send(`CREATE TEMPORARY TABLE one_week AS SELECT * FROM ${table} FINAL`);
    for (let week = 1; week <= WEEKS; week++) {
      await history.send(
        `INSERT INTO ${table} WITH ${week} AS week SELECT * REPLACE (${changed.join(', ')}) FROM one_week AS original`,
      );
    }
    await history.send('DROP TEMPORARY TABLE one_week');
  }
  for (const { day } of await rowsOf<{ day: string }>(history, 'SELECT DISTINCT day FROM call_rows'))
    await rollUp(history, railway, day);
  const counts = ['event_rows', 'call_rows', 'incidents', 'plans'].map(
    (name) => `(SELECT count() FROM ${name}) AS ${name}_kept`,
  );
  return (await rowsOf<object>(history, `SELECT ${counts.join(', ')}`))[0]!;
}

export async function timeQueries(
  history: Database,
  railway: string,
): Promise<{ query: string; rows: number; seconds: number }[]> {
  const timings = [];
  for (const [query, written] of await documentedQueries()) {
    const [sql, seconds] = [written.replaceAll('Vienna U6', railway), new Array<number>()];
    let rows = 0;
    for (let run = 0; run < 3; run++) {
      const began = performance.now();
      rows = (await ownQuery(history, sql, 'JSONEachRow')).toString().split('\n').length - 1;
      seconds.push((performance.now() - began) / 1000);
    }
    timings.push({ query, rows, seconds: rounded(median(seconds)) });
  }
  return timings;
}
