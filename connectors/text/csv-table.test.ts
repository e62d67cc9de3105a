import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTable, type Row } from './csv-table.ts';

async function rowsOf(content: string | Buffer, chunkSize = Infinity): Promise<Row[]> {
  const bytes = Buffer.from(content);
  async function* open() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const rows: Row[] = [];
  for await (const batch of readTable({ file: 't.csv', open }, { columns: ['id', 'name'], limitBytes: 2 ** 20 })) {
    rows.push(...batch);
  }
  return rows;
}

const cells = (rows: Row[]) => rows.map((row) => [row.get('id'), row.get('name')]);
const CLEAN = 'id,name\n1,Straße\n2,"O’Hare, T1"\n';

test.each<[string, string | Buffer]>([
  ['clean', CLEAN],
  ['no last line feed', CLEAN.trimEnd()],
  ['CRLF and a byte-order mark', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['CR alone', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16, big-endian and unmarked', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(CLEAN.replace('’', '\x92'), 'latin1')],
  ['semicolons', 'sep=;\nid;name\n1;Straße\n2;O’Hare, T1\n'],
  ['tabs, in another order', 'name\tid\nStraße\t1\nO’Hare, T1\t2\n'],
  ['a title, capitals, padding and blank rows', 'Stops, 2026\n\n ID , Name \n 1 , "Straße",\n,\n\n2,"O’Hare, T1" \n\n'],
])('%s', async (_, content) => {
  for (const chunkSize of [1, 7, Infinity]) {
    expect(cells(await rowsOf(content, chunkSize))).toEqual([
      ['1', 'Straße'],
      ['2', 'O’Hare, T1'],
    ]);
  }
});

test('any cells come back, on their own lines, however the bytes are cut', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'é', '𝄞', ',', '"', '\n', ';') }).map((text) => `<${text}>`);
  const table = fc.array(fc.tuple(cell, cell), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(table, fc.integer({ min: 1, max: 60 }), async (written, chunkSize) => {
    const texts = written.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`).join(','));
    const rows = await rowsOf(['id,name', ...texts].join('\r\n'), chunkSize);
    expect(cells(rows)).toEqual(written);
    expect(rows.map(({ text }) => text)).toEqual(texts);
    expect(rows.map(({ line }) => line)).toEqual(
      texts.map((_, n) => ['', ...texts.slice(0, n)].join('\n').split('\n').length + 1),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a malformed row names its line and costs no other row', async () => {
  const [unclosed, good, wide] = await rowsOf('id,name\n1,"Ash\n2,Birch\n3,Cedar, East\n');
  expect(() => unclosed!.get('id')).toThrow('t.csv, line 2: a quotation mark');
  expect(unclosed!.text).toBe('1,"Ash');
  expect(good!.get('name')).toBe('Birch');
  expect(() => wide!.get('id')).toThrow('t.csv, line 4: this row has 3 cells but the header has 2');
});

test.each<[string, string | Buffer]>([
  ['line 1: the header has no column named name', 'id,title\n1,Ash'],
  ['line 1: the header has id twice', 'id,name,ID\n1,Ash,2'],
  ['not a text file', Buffer.from([0x50, 0x4b, 3, 4, 0, 0])],
  ['line 2: this row is longer than the limit', `id,name\n${'x'.repeat(600_000)}`],
  ['larger than the limit of 1 MB', `id,name\n${'1,Ash\n'.repeat(200_000)}`],
])('refuses: %s', async (cause, content) => {
  await expect(rowsOf(content, 2 ** 16)).rejects.toThrow(cause);
});

test('an empty file has no rows', async () => {
  expect(await rowsOf('')).toEqual([]);
});

test('a row just past the limit of length is refused, and spoils no other', async () => {
  const [long, next] = await rowsOf(`id,name\n${'x'.repeat(2 ** 18 + 1)}\n2,Ash`, 2 ** 16);
  expect(() => long.get('id')).toThrow('line 2: this row is longer than the limit of 262144');
  expect(next.get('name')).toBe('Ash');
});
