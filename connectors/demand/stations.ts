import { InputError } from '../../railway/input-error.ts';
import type { Network, PlaceIndex } from '../../railway/network.ts';
import { findPlace } from '../../railway/places.ts';
import { readTable } from '../text/csv-table.ts';
import { fileSource } from '../text/read-text.ts';
import { atLine } from './cells.ts';

const CODES_LIMIT = 2 ** 22;
/** Each new name is compared with every station's, so a file of nothing but names is refused. */
const MOST_NAMES = 5000;
const STATION = ['station', 'stop_id', 'station_id', 'name'];

/** The stations that a demand file's names stand for. */
export class Stations {
  /** The passengers that were left out, by the name that the railway lacks. */
  readonly leftOut = new Map<string, number>();
  private readonly network: Network;
  private readonly skipsUnknown: boolean;
  private readonly known = new Map<string, PlaceIndex | InputError>();
  private readonly codes = new Map<string, PlaceIndex>();

  constructor(network: Network, skipsUnknown: boolean) {
    this.network = network;
    this.skipsUnknown = skipsUnknown;
  }

  /** A table of `code` and `station`, for files that have names of their own. */
  async readCodes(file: string): Promise<void> {
    for await (const rows of readTable(fileSource(file), { columns: ['code', STATION], limitBytes: CODES_LIMIT })) {
      for (const row of rows) {
        const [code, name] = [row.require('code'), row.require(STATION.find((column) => row.has(column))!)];
        const { index } = atLine(file, row.line, () => findPlace(this.network, name));
        if ((this.codes.get(keyOf(code)) ?? index) !== index)
          throw row.fault(`the code "${code}" is given for two stations`);
        this.codes.set(keyOf(code), index);
      }
    }
  }

  /** Null if the railway has no such station, and either nobody travels or that is allowed. */
  find(name: string, passengers: number): PlaceIndex | null {
    const found = this.lookUp(name);
    if (!(found instanceof InputError)) return found;
    if (passengers === 0) return null;
    if (!this.skipsUnknown) {
      throw new InputError(
        `${found.message}. Name it with --station-codes, or leave it out with --known-stations-only`,
      );
    }
    this.leftOut.set(name, (this.leftOut.get(name) ?? 0) + passengers);
    return null;
  }

  private lookUp(name: string): PlaceIndex | InputError {
    if (this.known.has(name)) return this.known.get(name)!;
    if (this.known.size >= MOST_NAMES) throw new InputError(`more than ${MOST_NAMES} stations are named`);
    try {
      this.known.set(name, this.codes.get(keyOf(name)) ?? findPlace(this.network, name).index);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.known.set(name, error);
    }
    return this.known.get(name)!;
  }
}

function keyOf(code: string): string {
  return code.toLowerCase();
}
