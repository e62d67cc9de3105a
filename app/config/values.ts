import { InvalidArgumentError } from 'commander';
import { z } from 'zod';
import { duration, wholeNumber } from '../option-values.ts';

// Every value is read as text, so that the file and the environment are read alike.
export const text = z.string().trim().min(1, 'this is empty');
export const secret = z.string().min(1, 'this is empty');

export function readBy<Value>(read: (text: string) => Value): z.ZodType<Value> {
  return text.transform((written, context) => {
    try {
      return read(written);
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      context.addIssue(error.message.replace(/^G/, 'g').replace(/\.$/, ''));
      return z.NEVER;
    }
  });
}

/** As a list, or with commas between. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const split = (value: unknown): unknown =>
    typeof value === 'string' ? value.split(',').flatMap((each) => each.trim() || []) : value;
  return z.preprocess(split, z.array(item).min(1, 'this is empty'));
}

export function oneOf<const Names extends readonly string[]>(names: Names): z.ZodType<Names[number]> {
  return z.preprocess((value) => (typeof value === 'string' ? value.trim().toLowerCase() : value), z.enum(names));
}

const isAddress = (address: string): boolean => Number(/^[\w.-]+:(\d+)$/.exec(address)?.[1]) < 2 ** 16;
export const flag = z.stringbool('give true or false');
export const url = z.url({ protocol: /^https?$/, error: 'give a URL that begins with http:// or https://' });

export const KAFKA = {
  brokers: listOf(text.refine(isAddress, 'give each as host:port')),
  tls: flag,
  caFile: text,
  certFile: text,
  keyFile: text,
  mechanism: oneOf(['plain', 'scram-sha-256', 'scram-sha-512']),
  username: text,
  password: secret,
  replicas: readBy(wholeNumber(1, 100)),
  session: readBy(duration(300)),
};

/** A heading with nothing under it is a section that sets nothing. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>> {
  const settings = z.strictObject(shape).partial() as unknown as z.ZodType<Partial<z.output<z.ZodObject<Shape>>>>;
  return z.preprocess((value) => value || {}, settings);
}
