import type { Circuits, CircuitSite } from '../../railway/circuits.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Network } from '../../railway/network.ts';
import { findPlace } from '../../railway/places.ts';
import { isObject, jsonValuesOf, MOST_BYTES } from '../feeds/decoder.ts';
import { recordingSource } from '../recordings/source.ts';
import { readTable, type Row } from '../text/csv-table.ts';
import { openingOf } from '../recordings/read-recordings.ts';
import type { Source } from '../text/read-text.ts';
import { Washington } from './washington.ts';

/** Reads a table of circuits or berths, or Washington's routes with, if they are given too, its lengths and its graph. */
export async function readCircuits(
  network: Network,
  files: readonly string[],
): Promise<{ circuits: Circuits; warnings: string[] }> {
  const sites = new Map<string, CircuitSite[]>();
  const washington = new Washington(network);
  for (const file of files) {
    const source = await recordingSource(file);
    const opening = (await openingOf(source)).join('\n');
    if (opening.startsWith('{')) {
      const [document] = await jsonValuesOf(source);
      if (!isObject(document) || !washington.take(document, file))
        throw new InputError('it has neither StandardRoutes nor TrackCircuits', { file });
    } else if (/circuitlength/i.test(opening)) await washington.takeLengths(source);
    else await readSites(network, source, sites);
  }
  const warnings = washington.addTo(sites);
  if (sites.size === 0)
    throw new InputError("it maps no circuit; Washington's files need StandardRoutes.json among them", {
      file: files[0]!,
    });
  return { circuits: Object.fromEntries(sites), warnings };
}

async function readSites(network: Network, source: Source, sites: Map<string, CircuitSite[]>): Promise<void> {
  for await (const rows of readTable(source, {
    columns: [['circuit', 'berth'], 'from', 'to'],
    limitBytes: MOST_BYTES,
  })) {
    for (const row of rows) {
      const id = row.require(row.has('circuit') ? 'circuit' : 'berth');
      sites.set(id, [...(sites.get(id) ?? []), siteIn(network, row)]);
    }
  }
}

function siteIn(network: Network, row: Row): CircuitSite {
  const [from, to] = ['from', 'to'].map((column) => {
    const name = row.require(column);
    try {
      return findPlace(network, name).id;
    } catch (error) {
      throw error instanceof InputError ? row.fault(error.message) : error;
    }
  }) as [string, string];
  const written = row.get('fraction') || '0.5';
  const fraction = /^[\d.,]+\s*%?$/.test(written)
    ? Number(written.replace(',', '.').replace('%', '')) / (written.endsWith('%') ? 100 : 1)
    : NaN;
  if (!(fraction <= 1)) throw row.fault(`fraction "${written}" is not from 0 to 1`);
  const track = row.get('track') || undefined;
  if (track !== undefined && !network.tracks.some(({ id }) => id === track))
    throw row.fault(`there is no track "${track}"`);
  return { from, to, fraction, ...(track !== undefined && { track }) };
}
