export function figure(value: number): string {
  return value.toLocaleString('en-GB', { maximumFractionDigits: 1 });
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${figure(number)} ${number === 1 ? noun : plural}`;
}

/** Documents give times on the railway's own clock. */
export function clock(time: string): string {
  return time.slice(11, 19);
}

/** With its date, unless that is today's. */
export function clockFrom(now: string, time: string): string {
  return time.slice(0, 10) === now.slice(0, 10) ? clock(time) : `${time.slice(0, 10)} ${clock(time)}`;
}

/** Labels to the left, figures to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]!.length));
  const pad = (cell: string, column: number): string => (column ? cell.padStart(width(column)) : cell.padEnd(width(0)));
  return rows.map((row) => `  ${row.map(pad).join('  ')}`);
}

/** Goes after any figure that rests on a demand from this source. */
export function demandLabel(source: string | null | undefined): string {
  return source === 'synthetic' ? ' (synthetic demand)' : '';
}
