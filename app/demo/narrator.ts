import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatClock, formatDuration, localDate, type Instant } from '../../railway/time.ts';
import { adoptedPlans, type Tick } from '../closed-loop.ts';
import { count } from '../format.ts';
import { storyLine } from '../news.ts';
import { DIAGRAM_KEY, lineDiagram } from './line-diagram.ts';
import type { Scene } from './scene.ts';

const INSTRUCTIONS_SHOWN = 5;

/** Tells a trial as it goes. What the twin says is interleaved with the truth, which only the audience is told. */
export class Narrator {
  private readonly railway: Railway;
  private readonly scene: Scene;
  /** What is still to be said about the truth, in order of time. */
  private readonly asides: { readonly time: Instant; readonly text: string }[];
  private planned = false;

  constructor(railway: Railway, scene: Scene) {
    this.railway = railway;
    this.scene = scene;
    const { start, end, between } = scene.blockage;
    const [from, to] = between.map((place) => railway.network.places[place]!.name);
    this.asides = [
      { time: scene.start, text: 'The line runs to time. The twin hears only arrivals and departures.' },
      { time: start, text: `${from} to ${to} is blocked for ${formatDuration(end - start)}. Nobody tells the twin.` },
      { time: end - 300, text: 'The line is still closed.' },
      { time: end, text: 'The line reopens. Nobody tells the twin that either.' },
      { time: scene.until, text: 'The simulation ends.' },
    ];
  }

  opening(): string[] {
    const { name, timeZone } = this.railway;
    const date = localDate(this.scene.start, timeZone);
    return [
      `Turnback on ${name}, ${date}.`,
      'All of this is simulated: the trains, the blockage and the passengers.',
      DIAGRAM_KEY,
    ];
  }

  tell({ simulator, outputs }: Tick): string[] {
    const { now, trains } = simulator;
    const { network, timeZone } = this.railway;
    const lines = outputs.flatMap((output) => storyLine(output, this.railway) ?? []);
    const [plan] = adoptedPlans(outputs);
    if (plan && !this.planned) lines.push(...firstInstructions(plan));
    this.planned ||= plan !== undefined;
    if (this.asides[0] && this.asides[0].time <= now) {
      const diagram = lineDiagram(network, this.scene.line, this.scene.blockage, trains, now);
      lines.push(
        '',
        `${formatClock(now, timeZone)}  ${this.asides.shift()!.text}`,
        ...diagram.map((row) => `  ${row}`),
        '',
      );
    }
    return lines;
  }
}

function firstInstructions({ instructions }: PlanDocument): string[] {
  const shown = instructions
    .slice(0, INSTRUCTIONS_SHOWN)
    .map(({ deadline, text }) => `by ${deadline.slice(11, 19)}  ${text}`);
  const more = instructions.length - shown.length;
  return [...shown, ...(more > 0 ? [`and ${count(more, 'more instruction')}`] : [])].map((line) => `    ${line}`);
}
