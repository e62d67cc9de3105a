import type { PlanDocument } from '../../railway/plan/document.ts';
import { escape } from '../markup.ts';
import { PRINT_STYLE } from '../print-style.ts';

/** One blocked section. Its files are named from the book's folder. */
export interface BookPage {
  readonly rank: number;
  readonly title: string;
  readonly plan: Pick<PlanDocument, 'score' | 'gain' | 'kpis' | 'instructions' | 'advice' | 'assumptions' | 'window'>;
  readonly graph: string;
}

export interface Book {
  readonly title: string;
  /** What every figure rests on. */
  readonly basis: string;
  readonly pages: readonly BookPage[];
  /** A sentence for each section that has no page. */
  readonly omitted: readonly string[];
}

/** A ranked list of sections, and then a sheet for each. It has no script, and needs nothing but its graphs. */
export function bookHtml({ title, basis, pages, omitted }: Book): string {
  const rows = pages.map(({ rank, title, plan: { score, gain, kpis } }) => [
    figure(rank),
    `<td><a href="#page-${rank}">${escape(title)}</a></td>`,
    ...[score.terms.passengerDelay, gain.hold.terms.passengerDelay, kpis.shortTurns, kpis.cancelledRuns].map(figure),
  ]);
  const headings = ['Passenger minutes lost', 'If trains are only held', 'Short turns', 'Runs cancelled'];
  return [
    '<!doctype html>',
    `<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
    `<title>${escape(title)}</title><style>${PRINT_STYLE}</style>`,
    `<h1>${escape(title)}</h1><p>${escape(basis)}</p>`,
    table(
      `<th class="figure">Rank</th><th>Section</th>${headings.map((each) => `<th class="figure">${each}</th>`).join('')}`,
      rows,
    ),
    list('Sections with no plan', omitted),
    ...pages.map(sheet),
    '</html>\n',
  ].join('\n');
}

function sheet({ rank, title, graph, plan }: BookPage): string {
  const { score, gain, kpis, instructions, advice, assumptions, window } = plan;
  const minutes = (time: string): number => Math.floor((Date.parse(time) - Date.parse(window.from)) / 60_000);
  const lost = [score, gain.hold].map(({ terms }) => whole(terms.passengerDelay));
  const recovery = !kpis.timetableRegained
    ? 'The timetable is not regained within the plan.'
    : `The timetable is regained after ${kpis.recoveredAt === null ? 0 : minutes(kpis.recoveredAt)} minutes.`;
  const rows = instructions.map(({ deadline, text }) => [
    `<td class="figure">+${minutes(deadline)}</td><td class="figure">${deadline.slice(11, 19)}</td><td>${escape(text)}</td>`,
  ]);
  return [
    `<section id="page-${rank}"><h2>${rank}. ${escape(title)}</h2>`,
    `<p>Passengers lose ${lost[0]} minutes, against ${lost[1]} if trains are only held. ${recovery}</p>`,
    list(
      'Confirm first',
      assumptions.map(({ text }) => text),
    ),
    `<img src="${escape(graph)}" alt="Train graph for ${escape(title)}">`,
    '<h3>Instructions</h3>',
    rows.length > 0
      ? table('<th class="figure">Minute</th><th class="figure">By</th><th>Instruction</th>', rows)
      : '<p>None are needed.</p>',
    list(
      'Advice for passengers',
      advice.map(({ text }) => text),
    ),
    '</section>',
  ].join('\n');
}

function table(heading: string, rows: readonly string[][]): string {
  return `<table><thead><tr>${heading}</tr></thead><tbody>\n${rows.map((cells) => `<tr>${cells.join('')}</tr>`).join('\n')}\n</tbody></table>`;
}

function list(heading: string, items: readonly string[]): string {
  return items.length > 0
    ? `<h3>${heading}</h3><ul>${items.map((item) => `<li>${escape(item)}</li>`).join('\n')}</ul>`
    : '';
}

function figure(value: number): string {
  return `<td class="figure">${whole(value)}</td>`;
}

function whole(value: number): string {
  return Math.round(value).toLocaleString('en-GB');
}
