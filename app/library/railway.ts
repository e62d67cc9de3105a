import { z } from 'zod';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway as Model } from '../../railway/railway.ts';
import { loadRailway as loadModel, type RailwayOptions as LayoutOptions } from '../load-railway.ts';
import { withDemand } from '../passenger-options.ts';
import { checked } from './arguments.ts';

/** A handle. The model behind it is not part of the interface. */
export interface Railway {
  readonly name: string;
  readonly timeZone: string;
  /** The service days that the timetable covers, like `2026-03-02`. */
  readonly dates: readonly string[];
}

export interface RailwayOptions extends LayoutOptions, DemandFiles {}

const path = z.string().min(1);
const optionsSchema = z
  .strictObject({
    routes: z.array(z.string()).min(1),
    crossovers: z.enum(['timetable', 'all']),
    circuits: z.array(path),
    demand: path,
    entries: path,
    exits: path,
    stationCodes: path,
    knownStationsOnly: z.boolean(),
  })
  .partial();

const models = new WeakMap<Railway, Model>();

/** Takes a railway folder, an example's name, or a GTFS zip or folder. */
export async function loadRailway(source: string, options: RailwayOptions = {}): Promise<Railway> {
  if (typeof source !== 'string') throw new InputError("give a path or an example's name, as text");
  const asked = checked(optionsSchema, options);
  const model = await withDemand(await loadModel(source, asked), asked);
  const railway = { name: model.name, timeZone: model.timeZone, dates: [...model.timetable.dates] };
  models.set(railway, model);
  return railway;
}

export function modelOf(railway: Railway): Model {
  const model = models.get(railway);
  if (!model) throw new InputError('give the railway that `await loadRailway(...)` returned');
  return model;
}
