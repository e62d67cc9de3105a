import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { EmbeddedStream } from './embedded-stream.ts';
import { eventsOn, numbered, streamContract } from './testing/stream-contract.ts';

describe('the embedded stream keeps the contract', () => {
  streamContract(() => {
    const folder = scratch();
    return (prefix) => EmbeddedStream.open(folder, prefix);
  });
});

async function logOfThree() {
  const folder = scratch();
  const stream = await EmbeddedStream.open(folder);
  await stream.append({ journal: numbered(0, 3) });
  await stream.saveSnapshot(numbered(7, 1)[0]!);
  await stream.close();
  const file = join(folder, 'turnback.journal.log');
  return { folder, file, text: readFileSync(file, 'utf8') };
}

describe('the log on disk', () => {
  it('is JSON Lines', async () => {
    const { text } = await logOfThree();
    const [header, ...records] = text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(header.format).toBe(1);
    expect(records.map(({ event }) => event)).toEqual(numbered(0, 3));
  });

  it.each([1, 2, 40, 120])('cuts off a last record that lacks %i bytes, and carries on', async (missing) => {
    const { folder, file, text } = await logOfThree();
    writeFileSync(file, text.slice(0, -missing));
    const stream = await EmbeddedStream.open(folder);
    expect(readFileSync(file, 'utf8') + readFileSync(`${file}.torn`, 'utf8')).toBe(text.slice(0, -missing));
    await stream.append({ journal: numbered(2, 2) });
    expect(await eventsOn(stream, 'journal')).toEqual(numbered(0, 4));
    await stream.close();
  });

  it.each([
    ['a changed byte', (text: string) => text.replace('"e1"', '"e9"'), /line 3: record 1 is damaged/],
    ['a missing record', (text: string) => text.replace(/.*"e0".*\n/, ''), /line 2: record 0 is damaged or missing/],
    ['a newer format', (text: string) => text.replace('"format":1', '"format":2'), /newer Turnback .* format 2/],
    ['some other file', () => 'hello\n', /not a Turnback log/],
    ['an emptied file', () => '', /emptied/],
  ])('refuses %s, and leaves it as it is', async (_, spoil, message) => {
    const { folder, file, text } = await logOfThree();
    writeFileSync(file, spoil(text));
    await expect(EmbeddedStream.open(folder)).rejects.toThrow(message);
    expect(readFileSync(file, 'utf8')).toBe(spoil(text));
    writeFileSync(file, text);
    await (await EmbeddedStream.open(folder)).close();
  });

  it('notices damage done while it is open', async () => {
    const { folder, file, text } = await logOfThree();
    const stream = await EmbeddedStream.open(folder);
    writeFileSync(file, text.replace('"e2"', '"e9"'));
    await expect(eventsOn(stream, 'journal')).rejects.toThrow(/record 2 is damaged/);
    const snapshot = join(folder, 'turnback.snapshot');
    writeFileSync(snapshot, readFileSync(snapshot, 'utf8').replace('"e7"', '"e8"'));
    await expect(stream.latestSnapshot()).rejects.toThrow(/snapshot is damaged; delete it/);
    await stream.close();
  });

  it('refuses a file as its folder, and a prefix that is a path', async () => {
    const { folder, file } = await logOfThree();
    await expect(EmbeddedStream.open(file)).rejects.toThrow(/a file, not a folder/);
    await expect(EmbeddedStream.open(folder, '../up')).rejects.toThrow(/cannot be a topic prefix/);
  });
});

describe('one process to a folder', () => {
  it('refuses a second opening', async () => {
    const folder = scratch();
    const stream = await EmbeddedStream.open(folder);
    await expect(EmbeddedStream.open(folder)).rejects.toThrow(`process ${process.pid} is using this folder`);
    await stream.close();
  });

  it('takes over from a killed writer, with all that it had been told was stored', async () => {
    const folder = scratch();
    const script = `
      import { EmbeddedStream } from ${JSON.stringify(new URL('embedded-stream.ts', import.meta.url))};
      const stream = await EmbeddedStream.open(${JSON.stringify(folder)});
      for (let n = 0; ; n++) {
        await stream.append({ journal: [{ id: String(n) }] });
        if (n === 20) console.log('stored');
      }`;
    const writer = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script]);
    onTestFinished(() => void writer.kill('SIGKILL'));
    await once(writer.stdout, 'data');
    await expect(EmbeddedStream.open(folder)).rejects.toThrow(`process ${writer.pid} is using this folder`);
    writer.kill('SIGKILL');
    await once(writer, 'exit');

    const stream = await EmbeddedStream.open(folder);
    const ids = (await eventsOn(stream, 'journal')).map(({ id }) => Number(id));
    expect(ids.length).toBeGreaterThan(20);
    expect(ids).toEqual([...ids.keys()]);
    await stream.close();
  });

  it.runIf(process.platform === 'linux')('is not fooled by a process id that has been given out again', async () => {
    const folder = scratch();
    const stale = join(folder, `lock.${process.pid}.1`);
    writeFileSync(stale, '');
    await (await EmbeddedStream.open(folder)).close();
    expect(existsSync(stale)).toBe(false);
  });
});
