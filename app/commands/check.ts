import type { Command } from 'commander';
import { readText } from '../../connectors/text/read-text.ts';
import type { Violation } from '../../railway/check/check.ts';
import { InputError } from '../../railway/input-error.ts';
import { readPlanDocument, type ReadPlan } from '../../railway/plan/read-document.ts';
import type { Railway } from '../../railway/railway.ts';
import { meansTables, readTablesPlan, type TablesOptions, withTablesOptions } from '../check-tables.ts';
import { count } from '../format.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { printJson, printLines, progress } from '../output.ts';
import { pinWarnings, scoreSummary } from '../plan-summary.ts';
import { withRailwayOptions } from '../railway-options.ts';
import { verdictOn } from '../verdict.ts';

const LIMIT_BYTES = 256 * 2 ** 20;

const EXAMPLE = `
Example:
  turnback plan vienna-u6 --at "2026-03-02 08:00" --block "Michelbeuern..Westbahnhof" --for 30m --out plan.json
  turnback check vienna-u6 plan.json

Exit status: 0 if the plan keeps every rule, 1 if it breaks one, 2 if the file is not a plan for this railway.`;

export function addCheck(program: Command): void {
  withTablesOptions(withRailwayOptions(program.command('check')))
    .description('list every rule that a plan breaks, and score it')
    .argument('<railway>', 'a railway folder, an example, or a GTFS zip or folder')
    .argument('<plan>', 'a plan file, as `plan --out` writes it, or a folder of amended RAS 2022 tables')
    .option('--json', 'print one JSON document')
    .addHelpText('after', EXAMPLE)
    .action(check);
}

async function check(
  name: string,
  file: string,
  options: RailwayOptions & TablesOptions & { json?: boolean },
): Promise<void> {
  const isTables = meansTables(file, options);
  const json = isTables ? null : parseJson(file, await readText(file, LIMIT_BYTES));
  const railway = await loadRailway(name, options);
  const read = isTables ? await readTablesPlan(railway, file, options) : readPlan(railway, file, json);
  const verdict = verdictOn(railway, read);
  const { ok, violations, inherited } = verdict;
  pinWarnings(verdict).forEach(progress);

  if (options.json) {
    printJson(verdict);
  } else {
    printLines([
      ok ? 'The plan keeps every rule.' : `The plan cannot be driven: ${count(violations.length, 'violation')}.`,
      ...violations.map(listed),
      ...(inherited.length > 0 ? ['', 'Already so when the plan began:', ...inherited.map(listed)] : []),
      '',
      ...scoreSummary(verdict, read.problem.situation),
    ]);
  }
  if (!ok) process.exitCode = 1;
}

function listed({ rule, message }: Violation): string {
  return `  ${rule}: ${message}`;
}

function parseJson(file: string, text: string): unknown {
  if (text.trim() === '') throw new InputError('it is empty', { file });
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = faultPosition(text, message);
    const line = position === undefined ? undefined : text.slice(0, position).split('\n').length;
    throw new InputError(`this is not valid JSON: ${message.replace(/\s+/g, ' ')}`, { file, line });
  }
}

/** The parser gives either a position, or a quotation with the fault in its middle. */
function faultPosition(text: string, message: string): number | undefined {
  if (message.includes('end of JSON')) return text.trimEnd().length;
  const quotation = /\.\.\."(.*)"\.\.\./s.exec(message)?.[1];
  if (quotation) return text.indexOf(quotation) + quotation.length / 2;
  const position = /at position (\d+)/.exec(message)?.[1];
  return position === undefined ? undefined : Number(position);
}

function readPlan(railway: Railway, file: string, json: unknown): ReadPlan {
  try {
    return readPlanDocument(railway, json);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { file }) : error;
  }
}
