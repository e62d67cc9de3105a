import { expect, test } from 'vitest';
import { z } from 'zod';
import { InputError } from '../../railway/input-error.ts';
import { parseYaml } from './yaml-file.ts';

const schema = z.array(z.strictObject({ name: z.string(), tags: z.array(z.string()).optional() }));
const parse = (text: string) => parseYaml('f.yaml', text, schema);

test.each([
  ['- name: a\n- name: b\n  name: c', 'line 3: this key is given twice'],
  ['- name: a\n- name: b\n  tags: [x\n', 'line 3: this is not valid YAML'],
  ['- name: a\n- tags: []\n  nmae: b', 'line 3: unknown key "nmae"; did you mean "name"?'],
  ['- name: a\n  __proto__: b', 'line 2: unknown key "__proto__"; the keys here are name, tags'],
  ['- name: a\n- tags: []', 'line 2: name: this is missing'],
  ['- name: a\n  tags:\n    - x\n    - [y]', 'line 4: tags: expected a single value, but found a list'],
  ['', 'line 1: expected a list, but found nothing'],
  [`\n${'['.repeat(100_000)}`, 'line 2: entries are nested deeper than the limit'],
])('names the line of mistake %#', (text, message) => {
  expect(() => parse(text)).toThrow(`f.yaml, ${message}`);
});

test('refuses aliases that multiply, and nesting too deep for the parser', () => {
  const levels = Array.from({ length: 12 }, (_, n) => `- &a${n + 1} [${`*a${n}, `.repeat(9)}]`);
  expect(() => parse(['- &a0 x', ...levels].join('\n'))).toThrow(InputError);
  expect(() => parse('{a: '.repeat(20_000) + '}'.repeat(20_000))).toThrow(InputError);
});

test('a later fault gets the line of its entry, or of the one around it', () => {
  const { fault } = parse('[\n{"name": "a"},\n{"name": "b",\n"tags": ["x",\n"y"]}]');
  expect(fault([1, 'tags', 1], 'wrong').message).toBe('f.yaml, line 5: wrong');
  expect(fault([0, 'tags', 1], 'wrong').message).toBe('f.yaml, line 2: wrong');
});

test('scalars can be kept as written', () => {
  expect(parseYaml('f.yaml', '- name: 007', schema, { scalarsAsText: true }).value).toEqual([{ name: '007' }]);
});
