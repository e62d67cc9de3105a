import { Entry, isObject, jsonValuesOf, type Decoded, type Decoder } from '../feeds/decoder.ts';
import { Describer } from './describer.ts';
import type { Reference } from './reference.ts';
import { Trust } from './trust.ts';

/** A frame is a list of train describer or TRUST messages, and may be empty. The two are sources of their own. */
export function networkRailDecoder(name: string, reference: Reference): Decoder {
  const [describer, trust] = [new Describer(reference), new Trust(reference)];
  return async function* (payload, railway) {
    for (const [at, message] of (await jsonValuesOf(payload)).flat().entries()) {
      const { header, body, ...wrapped } = isObject(message) ? message : {};
      const isTrust = isObject(header) && isObject(body);
      const entry = new Entry(
        `${name}/${isTrust ? 'trust' : 'td'}`,
        railway,
        { file: payload.file, line: at + 1 },
        JSON.stringify(message),
      );
      const [[key, step] = []] = Object.entries(wrapped);
      yield* entry.reading((): Decoded | Decoded[] => {
        if (isTrust) return trust.read(entry, railway, header, body);
        if (key?.endsWith('_MSG') && isObject(step)) return describer.read(entry, railway, step);
        return entry.refusal('bad-record', 'it is neither a train describer message nor a TRUST one');
      });
    }
  };
}
