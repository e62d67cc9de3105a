import Papa from 'papaparse';

/** A spreadsheet would run such text as a formula. A number is no text, and keeps its sign. */
const FORMULA = /^(?!-\d+(\.\d+)?(e[+-]?\d+)?$)\s*[=+\-@\t\r]/;

export function csvText(rows: readonly (readonly unknown[])[]): string {
  return `${Papa.unparse(rows as unknown[][], { escapeFormulae: FORMULA })}\r\n`;
}

/** Without a byte-order mark, Excel garbles every name that is not ASCII. */
export function csvFile(rows: readonly (readonly unknown[])[]): string {
  return `\uFEFF${csvText(rows)}`;
}
