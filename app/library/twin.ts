import { z } from 'zod';
import { idOf } from '../../connectors/feeds/decoder.ts';
import { Turns } from '../../infra/stream/turns.ts';
import type { DATA, EventType, TwinOutput } from '../../railway/events.ts';
import type { Forecast } from '../../railway/forecast.ts';
import { InputError } from '../../railway/input-error.ts';
import { Loop, type RunReport } from '../loop.ts';
import { briefFrom } from '../loop/brief.ts';
import { openStream } from '../open-stream.ts';
import { USUAL_WORK } from '../option-values.ts';
import { callback, checked, searchSchema, type Search } from './arguments.ts';
import { modelOf, type Railway } from './railway.ts';

/** An event without its envelope. With no `id`, the same report counts once however often it comes. */
export type Report = {
  [Type in EventType]: {
    readonly type: Type;
    readonly time: string;
    readonly data: z.input<(typeof DATA)[Type]>;
    readonly id?: string;
  };
}[EventType];

export interface Connector {
  /** The `source` of its events, and the feed's name in reports. */
  readonly name: string;
  reports(): AsyncIterable<Report> | Iterable<Report>;
}

export interface TwinOptions {
  /** Plans for each incident, with a `work` of 300 unless told. Without it the twin only watches. */
  readonly replan?: Search;
  /** Keeps the log in this folder, and carries on from what it holds. */
  readonly data?: string;
  /** Hears each incident, plan, KPI and refusal as it is published. */
  readonly onOutput?: (output: TwinOutput) => void;
}

/** Its clock follows the times of the reports. */
export interface Twin {
  /** Resolves when the connector has no more. Several may be read at once. A bad report is refused, and spoils no other. */
  read(connector: Connector): Promise<void>;
  forecast(): Forecast;
  /** Ends the input, makes the log durable and frees the threads. */
  close(): Promise<RunReport>;
}

const optionsSchema = z.strictObject({
  replan: searchSchema.optional(),
  data: z.string().min(1).optional(),
  onOutput: callback<TwinOptions['onOutput']>(),
});

export async function openTwin(railway: Railway, options: TwinOptions = {}): Promise<Twin> {
  const model = modelOf(railway);
  const { replan: search, data, onOutput } = checked(optionsSchema, options);
  const replan = search && {
    policy: search.policy,
    work: search.work ?? USUAL_WORK,
    seed: search.seed,
    brief: await briefFrom(search, model, 0),
    latency: 0,
    obeyed: false,
  };
  const loop = await Loop.open(model, await openStream(data), { clock: 'events', replan: replan ?? null, onOutput });

  // The loop takes one call at a time.
  const turns = new Turns();
  let closing: Promise<RunReport> | undefined;
  return {
    async read(connector) {
      for await (const report of connector.reports()) {
        if (closing) throw new InputError('this twin is closed');
        const { type, time, data, id = idOf(type, [time, data]) } = { ...report };
        await turns.take(() => loop.receive({ specversion: '1.0', id, source: connector.name, type, time, data }));
      }
    },
    forecast: () => loop.forecast(),
    close: () => (closing ??= turns.take(() => loop.finish().finally(() => loop.close()))),
  };
}
