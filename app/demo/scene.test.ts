import { expect, test } from 'vitest';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { formatInstant } from '../../railway/time.ts';
import { lineDiagram } from './line-diagram.ts';
import { chooseScene } from './scene.ts';

test('blocks the middle of the line in a midweek morning peak', () => {
  const railway = shuttleLine({ dates: ['2026-03-01', '2026-03-02', '2026-03-03'] });
  const { start, between } = chooseScene(railway).blockage;
  expect(formatInstant(start, railway.timeZone)).toBe('2026-03-03T08:00:00+01:00');
  expect(between.map((place) => railway.network.places[place]!.id).sort()).toEqual(['D', 'E']);
});

test('makes do with a railway that runs only on a Sunday evening', () => {
  const railway = shuttleLine({ dates: ['2026-03-01'], first: '18:00', last: '20:00' });
  expect(formatInstant(chooseScene(railway).blockage.start, railway.timeZone)).toBe('2026-03-01T18:00:00+01:00');
});

test('draws the queues on each side of the closed track', () => {
  const railway = shuttleLine();
  const { start, blockage, line } = chooseScene(railway);
  const simulator = new Simulator(railway, { start, incidents: [blockage], seed: 1 });
  simulator.advance(at('08:20'));
  expect(lineDiagram(railway.network, line, blockage, simulator.trains, simulator.now)).toEqual([
    '-------->------->------->XXXXXXX-------------------------',
    'o       o       o       o       o       o       o       o',
    '-------------------------XXXXXXX<-------<-------<--------',
    'A                                                       H',
  ]);
});
