import { streamText, type Source } from '../text/read-text.ts';
import { readJsonLines, readJsonValues } from './json-events.ts';
import { openPositionLog, type LogOptions } from './position-log.ts';
import type { Recording } from './recorded.ts';
import { MAX_BYTES, recordingSource } from './source.ts';
import { merged } from './time-order.ts';

const OPENING_LINES = 50;
const OPENING_LENGTH = 2 ** 22;

/** The items of several files as one, in time order. A missing file or an unusable header is found before the first. */
export async function readRecordings(files: readonly string[], options: LogOptions): Promise<Recording> {
  const recordings: Recording[] = [];
  for (const file of files) recordings.push(await openRecording(await recordingSource(file), options));
  return recordings.length === 1 ? recordings[0]! : merged(recordings);
}

/** Goes by the content where it can, and by more than the first line, which may be as bad as any other. */
export async function openRecording(source: Source, options: LogOptions): Promise<Recording> {
  const lines = await openingOf(source);
  const first = lines[0] ?? '';
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(source.file)?.[1]?.toLowerCase() ?? '';
  if (['csv', 'tsv'].includes(extension) && !first.startsWith('{')) return openPositionLog(source, options);
  if (hasObjectLines(lines)) return readJsonLines(source, options.timeZone);
  if (first.startsWith('[') || first === '{') return readJsonValues(source, options.timeZone);
  if (first.startsWith('{') || extension.includes('json')) return readJsonLines(source, options.timeZone);
  return openPositionLog(source, options);
}

/** Whether some line is a whole object that is not an element of an array. */
function hasObjectLines(lines: readonly string[]): boolean {
  return lines
    .slice(0, OPENING_LINES)
    .some((line, n) => line.startsWith('{') && line.endsWith('}') && !/^[\],]/.test(lines[n + 1] ?? ''));
}

export async function openingOf(source: Source): Promise<string[]> {
  const linesOf = (text: string): string[] =>
    text
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  let text = '';
  for await (const piece of streamText(source, MAX_BYTES)) {
    text += piece;
    if (text.length > OPENING_LENGTH || linesOf(text).length > OPENING_LINES) break;
  }
  return linesOf(text);
}
