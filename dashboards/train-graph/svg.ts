import { escape } from '../markup.ts';

type Attributes = Readonly<Record<string, string | number>>;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Segment = readonly [Point, Point];

/** `children` are markup; words go through `text` or `tooltip`. */
export function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? tenths(value) : escape(value)}"`,
  );
  const opening = name + pairs.join('');
  return children.length > 0 ? `<${opening}>${children.join('')}</${name}>` : `<${opening}/>`;
}

export function text(words: string, attributes: Attributes): string {
  return element('text', attributes, [escape(words)]);
}

export function tooltip(words: string): string {
  return element('title', {}, [escape(words)]);
}

/** One path for many segments, drawn unbroken wherever one starts at the end of the last. */
export function path(segments: readonly Segment[], attributes: Attributes = {}): string {
  if (segments.length === 0) return '';
  const at = ({ x, y }: Point): string => `${tenths(x)} ${tenths(y)}`;
  const steps = segments.map(([from, to], index) => {
    const joined = index > 0 && at(segments[index - 1]![1]) === at(from);
    return `${joined ? '' : `M${at(from)}`}L${at(to)}`;
  });
  return element('path', { d: steps.join(''), ...attributes });
}

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}
