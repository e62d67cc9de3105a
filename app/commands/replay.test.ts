import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseInstant } from '../../railway/time.ts';
import { loadRailway } from '../load-railway.ts';
import { blockedMorning } from '../loop/testing/recording.ts';
import { publicData, scratch, turnback } from '../testing/cli.ts';

const railway = await loadRailway('vienna-u6');
const events = blockedMorning(railway, parseInstant('2026-03-02 08:00', railway.timeZone), [
  'Michelbeuern',
  'Westbahnhof',
]);

function recording(...extra: string[]): string {
  const file = join(scratch(), 'events.jsonl');
  writeFileSync(file, [...extra, ...events.map((event) => JSON.stringify(event))].join('\n'));
  return file;
}

describe('turnback replay', () => {
  it('plans with the settings that it is given, and keeps a data folder to them', () => {
    const [file, data, out, pins] = [recording(), scratch(), scratch(), join(scratch(), 'pins.yaml')];
    writeFileSync(pins, '- {forbid: turn, station: Spittelau, from: "08:00", until: "09:00"}');
    const replay = (...more: string[]) => turnback('replay', 'vienna-u6', file, '--data', data, ...more);
    expect(replay('--policy', 'hold', '--pins', pins, '--out', out).status).toBe(0);
    expect(JSON.parse(readFileSync(join(out, 'plan-001.json'), 'utf8')).pins).toMatchObject([{ met: true }]);
    expect(replay('--without', 'reserve')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('other weights'),
    });
  });

  it('reports in JSON, and writes out plans that pass the check and refusals that are whole', () => {
    const [file, out] = [recording('\u001b[2Jnot json'), scratch()];
    const run = turnback('replay', 'vienna-u6', file, file, '--policy', 'hold', '--out', out, '--json');
    const report = run.json();
    expect(report).toMatchObject({
      accepted: events.length,
      rejected: 1,
      repeated: events.length + 1,
      refusals: { 'not-json': 1 },
    });
    expect(report.incidents[0]).toMatchObject({ kind: 'blockage', confirmedAt: '2026-03-02T08:00:00+01:00' });
    expect(run.stderr).toContain(`Rejected ${file}, line 1 (not-json)`);
    expect(run.stderr).not.toContain('\u001b');

    const { data } = JSON.parse(readFileSync(join(out, 'rejected.jsonl'), 'utf8'));
    expect(data).toMatchObject({ file, line: 1, input: '\u001b[2Jnot json' });
    expect(readFileSync(join(out, 'plans.jsonl'), 'utf8').trimEnd().split('\n')).toHaveLength(report.plans);
    expect(turnback('check', 'vienna-u6', join(out, 'plan-001.json')).status).toBe(0);
  });

  it('tells a controller what it found, and carries on from a data folder', () => {
    const [file, data] = [recording(), scratch()];
    const first = turnback('replay', 'vienna-u6', file, '--data', data, '--prefix', 'u6');
    expect(first.stderr).toMatch(/08:00:00 {2}Declared: blockage between Michelbeuern/);
    expect(first.stdout).toMatch(/2026-03-02 08:00:00 {2}blockage between .* cleared 08:10:00/);
    expect(existsSync(join(data, 'u6.incidents.log'))).toBe(true);

    const again = turnback('replay', 'vienna-u6', file, '--data', data, '--prefix', 'u6', '--json').json();
    expect(again).toMatchObject({ accepted: 0, repeated: events.length });
    expect(first.stdout).toContain(`State hash: ${again.stateHash}`);
  });

  it('does not write its results over a recording', () => {
    const file = join(scratch(), 'rejected.jsonl');
    writeFileSync(file, JSON.stringify(events[0]));
    expect(turnback('replay', 'vienna-u6', file, '--out', join(file, '..')).status).toBe(2);
    expect(readFileSync(file, 'utf8')).toBe(JSON.stringify(events[0]));
  });

  it('stores nothing if one of the files is unusable', () => {
    const data = join(scratch(), 'data');
    const { status, stdout, stderr } = turnback('replay', 'vienna-u6', recording(), 'missing.csv', '--data', data);
    expect([status, stdout, existsSync(data)]).toEqual([2, '', false]);
    expect(stderr).toContain('missing.csv: cannot read it');
  });

  it("finds Caltrain's train 114 standing on 12 July 2024, and publishes a checked plan", (context) => {
    const feed = publicData(context, 'caltrain-2024-07/gtfs.zip');
    const [header, ...rows] = readFileSync(publicData(context, 'caltrain-2024-07/positions.csv'), 'utf8').split('\n');
    const folder = scratch();
    const log = join(folder, 'midday.csv');
    writeFileSync(log, [header, ...rows.filter((row) => /^2024-07-12T1[12]/.test(row))].join('\n'));

    const { rejected, incidents } = turnback('replay', feed, log, '--work', '50', '--out', folder, '--json').json();
    expect(rejected).toBe(0);
    const detectedAt = expect.stringMatching(/^2024-07-12T12:1/);
    expect(incidents).toContainEqual(expect.objectContaining({ trains: expect.arrayContaining(['114']), detectedAt }));
    expect(turnback('check', feed, join(folder, 'plan-001.json')).status).toBe(0);
  });

  it("confirms each of the five trains that stood in Caltrain's week, and takes its frozen feed for no incident", (context) => {
    const [feed, log] = ['gtfs.zip', 'positions.csv'].map((name) => publicData(context, `caltrain-2024-07/${name}`));
    const folder = scratch();
    const { incidents } = turnback('replay', feed!, log!, '--out', folder, '--json').json();
    const minutes = (from: string, until: string) => (Date.parse(until) - Date.parse(`2024-07-${from}-07:00`)) / 60_000;
    const standing = { 117: '08T12:53', 118: '08T13:04', 509: '08T13:33', 518: '10T21:16', 114: '12T12:09' };
    const found = Object.entries(standing).map(([train, since]) => {
      const own = incidents.find(
        ({ trains, confirmedAt }) => trains.includes(train) && Math.abs(minutes(since, confirmedAt)) < 30,
      );
      expect([train, minutes(since, own.detectedAt) <= 6, minutes(since, own.confirmedAt) <= 12]).toEqual([
        train,
        true,
        true,
      ]);
      return own;
    });
    const days: string[] = incidents
      .filter((each) => !found.includes(each))
      .map(({ confirmedAt }) => confirmedAt.slice(0, 10));
    expect(Math.max(...days.map((day) => days.filter((other) => other === day).length))).toBeLessThanOrEqual(8);

    const news = readFileSync(join(folder, 'incidents.jsonl'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    const meanwhile = news.filter(({ time }) => time >= '2024-07-09T22:02' && time < '2024-07-09T22:30');
    expect(meanwhile.map(({ type }) => type)).toEqual(['feed.frozen']);
  });
});
