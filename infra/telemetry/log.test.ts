import { expect, test } from 'vitest';
import { openLog } from './log.ts';

test('a line is one JSON object, with no secret in it', () => {
  const lines: string[] = [];
  const log = openLog('info', ['hun"ter2'], { write: (line) => void lines.push(line) });
  log.debug('unheard');
  log.error({ cause: 'hun"ter2 is wrong' }, 'Tried hun"ter2\nand %s');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { level: 'error', cause: '[secret] is wrong', msg: 'Tried [secret]\nand %s' },
  ]);
});
