import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document, type YAMLError } from 'yaml';
import { z } from 'zod';
import { InputError } from '../../railway/input-error.ts';
import { didYouMean } from '../../railway/nearest.ts';
import { readText } from './read-text.ts';

const LIMIT_BYTES = 8 * 2 ** 20;
const DEEPEST = 64;

/** Keys and list positions, from the top of the file. */
export type YamlPath = readonly PropertyKey[];

export interface YamlFile<Value> {
  readonly value: Value;
  /** An error that names the line of the entry at `path`, or of the nearest entry around it. */
  fault(path: YamlPath, cause: string): InputError;
}

export interface YamlOptions {
  /** Gives the schema every scalar as written, so that an id such as `007` or `1e3` is not taken for a number. */
  readonly scalarsAsText?: boolean;
}

/** Reads YAML or JSON and checks it against a schema. The first mistake is thrown, with its line. */
export async function readYamlFile<Value>(
  path: string,
  schema: z.ZodType<Value>,
  options: YamlOptions = {},
): Promise<YamlFile<Value>> {
  return parseYaml(path, await readText(path, LIMIT_BYTES), schema, options);
}

export function parseYaml<Value>(
  file: string,
  text: string,
  schema: z.ZodType<Value>,
  options: YamlOptions = {},
): YamlFile<Value> {
  refuseDeepNesting(file, text);
  const lines = new LineCounter();
  const at = (offset: number, cause: string): InputError =>
    new InputError(cause, { file, line: lines.linePos(offset).line });
  const document = parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    logLevel: 'silent',
    schema: options.scalarsAsText ? 'failsafe' : 'core',
  });
  const [syntax] = document.errors;
  if (syntax) throw at(Math.min(syntax.pos[0], text.trimEnd().length), syntaxCause(syntax));
  const anchors = new Set<string | undefined>();
  visit(document, {
    Value: (_, { anchor }) => void anchors.add(anchor),
    // Without its text, which may be a password.
    Alias(_, { source, range }) {
      if (!anchors.has(source)) throw at(range![0], 'this begins with *, but names no anchor; put it in quotes');
    },
  });

  const fault = (path: YamlPath, cause: string): InputError => at(offsetOf(document, path), cause);
  const result = schema.safeParse(plainData(file, document), { error: plainCause });
  if (result.success) return { value: result.data, fault };
  const issue = firstToMend(result.error.issues);
  if (issue.code === 'unrecognized_keys') throw fault([...issue.path, issue.keys[0]!], issue.message);
  const key = issue.path.findLast((step) => typeof step === 'string');
  throw fault(issue.path, key === undefined ? issue.message : `${key}: ${issue.message}`);
}

/** The parser recurses, so depth is judged before it runs. */
function refuseDeepNesting(file: string, text: string): void {
  const opening = new RegExp(`(?:[[{]\\s*){${DEEPEST}}|(?:[-?] +){${DEEPEST}}`).exec(text);
  if (!opening) return;
  const line = text.slice(0, opening.index).split('\n').length;
  throw new InputError(`entries are nested deeper than the limit of ${DEEPEST}`, { file, line });
}

function syntaxCause({ code, message }: YAMLError): string {
  if (code === 'DUPLICATE_KEY') return 'this key is given twice';
  if (code === 'MULTIPLE_DOCS') return 'a second document starts here; remove the ---';
  if (code === 'TAB_AS_INDENT') return 'indent with spaces, not tabs';
  if (code === 'RESOURCE_EXHAUSTION') return 'entries are nested too deeply';
  return `this is not valid YAML: ${message}`;
}

function plainData(file: string, document: Document): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(`this is not valid YAML: ${(error as Error).message}`, { file });
  }
}

/** A misspelt key also leaves its right spelling missing; the misspelling is the one to report. */
export function firstToMend(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  const first = issues[0]!;
  const around = first.path.slice(0, -1).join('.');
  const misspelt = issues.find((issue) => issue.code === 'unrecognized_keys' && issue.path.join('.') === around);
  return first.message === MISSING && misspelt ? misspelt : first;
}

const MISSING = 'this is missing';
const KINDS = new Map([
  ['object', 'keys with values'],
  ['array', 'a list'],
  ['tuple', 'a list'],
  ['string', 'a single value'],
  ['number', 'a number'],
  ['int', 'a whole number'],
  ['boolean', 'true or false'],
]);

/** Words a mistake for someone who has never seen the schema. */
export function plainCause(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
    const key = issue.keys[0]!;
    return `unknown key "${key}"${didYouMean(key, known) || `; the keys here are ${known.join(', ')}`}`;
  }
  if (issue.input === undefined) return MISSING;
  const found = shown(issue.input);
  if (issue.code === 'invalid_type')
    return `expected ${KINDS.get(issue.expected) ?? issue.expected}, but found ${found}`;
  if (issue.code === 'invalid_value') return `expected ${issue.values.map(String).join(' or ')}, but found ${found}`;
  return undefined;
}

function shown(value: unknown): string {
  if (value === null || value === '') return 'nothing';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'keys with values';
  return JSON.stringify(value).slice(0, 60);
}

function offsetOf(document: Document, path: YamlPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = isSeq(node) && typeof step === 'number' ? node.items[step] : pair?.value;
    const start = pair?.key ?? node;
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
  }
  return offset;
}
