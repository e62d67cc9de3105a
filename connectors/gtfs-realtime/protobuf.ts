import { PbfReader, PbfWriter } from 'pbf';

type Scalar = 'text' | 'whole' | 'float';
type Field = readonly [tag: number, type: Scalar | Shape, repeated?: 'repeated'];
export interface Shape {
  readonly [name: string]: Field;
}

type Single<Type> = Type extends 'text' ? string : Type extends Shape ? Message<Type> : number;
/** A field that was not sent is undefined, and never 0. */
export type Message<Of extends Shape> = {
  readonly [Name in keyof Of]?: Of[Name][2] extends 'repeated' ? readonly Single<Of[Name][1]>[] : Single<Of[Name][1]>;
};

const WIRE_TYPES = { whole: 0, float: 5, text: 2 };

/** Fields that the shape lacks are passed over. It throws if the bytes are not such a message. */
export function decode<Of extends Shape>(shape: Of, bytes: Uint8Array): Message<Of> {
  return readFields(shape, new PbfReader(bytes), bytes.length);
}

export function encode<Of extends Shape>(shape: Of, message: Message<Of>): Uint8Array {
  const writer = new PbfWriter();
  writeFields(shape, message, writer);
  return writer.finish();
}

function readFields(shape: Shape, reader: PbfReader, end: number): object {
  const message: Record<string, unknown> = {};
  const fields = Object.entries(shape);
  while (reader.pos < end) {
    const key = reader.readVarint();
    const [name, [, type, repeated] = []] = fields.find(([, [tag]]) => tag === key >> 3) ?? [];
    if (name === undefined || type === undefined) {
      const from = reader.pos;
      reader.skip(key);
      if (!(reader.pos > from)) throw new Error('a field has no length');
      continue;
    }
    if ((key & 7) !== WIRE_TYPES[typeof type === 'string' ? type : 'text'])
      throw new Error(`${name} has the wrong type`);
    const value = readValue(type, reader, end);
    if (repeated) ((message[name] ??= []) as unknown[]).push(value);
    else message[name] = value;
  }
  if (reader.pos !== end) throw new Error('it is cut short');
  return message;
}

function readValue(type: Scalar | Shape, reader: PbfReader, end: number): unknown {
  if (type === 'whole') return reader.readVarint(true);
  if (type === 'float') return reader.readFloat();
  const until = reader.readVarint() + reader.pos;
  if (!(until >= reader.pos && until <= end)) throw new Error('it is cut short');
  if (type !== 'text') return readFields(type, reader, until);
  return Buffer.from(reader.buf.subarray(reader.pos, (reader.pos = until))).toString();
}

function writeFields(shape: Shape, message: Readonly<Record<string, unknown>>, writer: PbfWriter): void {
  for (const [name, [tag, type]] of Object.entries(shape)) {
    for (const value of [message[name] ?? []].flat()) {
      if (type === 'text') writer.writeStringField(tag, value as string);
      else if (type === 'whole') writer.writeVarintField(tag, value as number);
      else if (type === 'float') writer.writeFloatField(tag, value as number);
      else writer.writeMessage(tag, (inner) => writeFields(type, inner, writer), value as Record<string, unknown>);
    }
  }
}
