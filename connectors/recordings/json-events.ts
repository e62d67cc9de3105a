import { InputError } from '../../railway/input-error.ts';
import { parseInstant } from '../../railway/time.ts';
import { streamText, type Source } from '../text/read-text.ts';
import type { Recorded } from './recorded.ts';
import { MAX_BYTES } from './source.ts';

/** Far beyond any event. Up to this, an oversize one can still be kept whole on the rejected topic. */
const MAX_ITEM = 2 ** 26;

interface Item {
  text: string;
  line: number;
}

export async function* readJsonLines(source: Source, timeZone: string): AsyncGenerator<Recorded> {
  const item: Item = { text: '', line: 1 };
  for await (const piece of streamText(source, MAX_BYTES)) {
    const lines = piece.split('\n');
    const unfinished = lines.pop()!;
    for (const line of lines) {
      item.text += line;
      if (item.text.trim() !== '') yield recorded(item, source, timeZone);
      item.text = '';
      item.line++;
    }
    item.text += unfinished;
    checkLength(item, source);
  }
  if (item.text.trim() !== '') yield recorded(item, source, timeZone);
}

/** An array of events, or indented events one after another. */
export async function* readJsonValues(source: Source, timeZone: string): AsyncGenerator<Recorded> {
  const splitter = new ValueSplitter();
  for await (const piece of streamText(source, MAX_BYTES)) {
    for (const item of splitter.split(piece)) yield recorded(item, source, timeZone);
    if (splitter.item) checkLength(splitter.item, source);
  }
  if (splitter.item) yield recorded(splitter.item, source, timeZone);
}

/** Finds where each value starts and ends without parsing it, so that a bad one is refused alone, as it was written. */
class ValueSplitter {
  item: Item | null = null;
  private line = 1;
  private inArray = false;
  private depth = 0;
  private inString = false;
  private escaped = false;

  *split(piece: string): Generator<Item> {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const char = piece[at]!;
      if (this.item && this.endsBefore(char)) {
        yield { ...this.item, text: this.item.text + piece.slice(start, at) };
        this.item = null;
      }
      if (!this.item && !this.separates(char)) {
        this.item = { text: '', line: this.line };
        start = at;
      }
      if (this.item) this.follow(char);
      if (char === '\n') this.line++;
    }
    if (this.item) this.item.text += piece.slice(start);
  }

  private endsBefore(char: string): boolean {
    return this.depth <= 0 && !this.inString && ',]\n'.includes(char);
  }

  private separates(char: string): boolean {
    if (char !== (this.inArray ? ']' : '[')) return ', \t\n'.includes(char);
    this.inArray = !this.inArray;
    return true;
  }

  private follow(char: string): void {
    if (this.escaped) this.escaped = false;
    else if (this.inString) {
      this.escaped = char === '\\';
      this.inString = char !== '"' && char !== '\n';
    } else if (char === '"') this.inString = true;
    else if (char === '{' || char === '[') this.depth++;
    else if (char === '}' || char === ']') this.depth = Math.max(0, this.depth - 1);
  }
}

function checkLength({ text, line }: Item, { file }: Source): void {
  if (text.length > MAX_ITEM)
    throw new InputError(`this event runs past the limit of ${MAX_ITEM / 2 ** 20} MB`, { file, line });
}

function recorded({ text, line }: Item, { file }: Source, timeZone: string): Recorded {
  const origin = { file, line };
  try {
    const event = JSON.parse(text) as { time: string };
    return { text, origin, event, time: parseInstant(event.time, timeZone) };
  } catch {
    // Intake says what is wrong with it.
    return { text, origin, time: null };
  }
}
