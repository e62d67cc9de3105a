const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;

/** With a point or a comma. Null if it is no number. */
export function decimalIn(cell: string): number | null {
  const text = cell.replace('−', '-');
  return DECIMAL.test(text) ? Number(text.replace(',', '.')) : null;
}

/** A data frame writes a column of whole numbers as 114.0 once it has a blank in it. */
export function nameIn(cell: string): string {
  return cell.replace(/^(\d+)\.0$/, '$1');
}

/** A time of day takes its date from another column. */
export function withDate(time: string, date = ''): string {
  return /^\d\d?:/.test(time) ? `${date} ${time}`.trim() : time;
}
