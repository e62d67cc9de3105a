import type { ReactNode } from 'react';
import type { WhatIf } from '../../room/frame.ts';
import { Dialog } from '../dialog.tsx';
import { Comparison } from './comparison.tsx';
import { CorridorGraph } from './corridor-graph.tsx';
import { Instructions } from './instructions.tsx';
import { useRoom } from './room.ts';

export function WhatIfResult({
  result,
  onClose,
}: {
  readonly result: WhatIf;
  readonly onClose: () => void;
}): ReactNode {
  const { timeOf, graph: live } = useRoom();
  const { at, plan, alternative, graph, incident } = result;
  const shift = (live?.from ?? 0) - graph.from;
  const timetable = live?.layers.timetable.map(({ label, points }) => ({
    label,
    points: points.map((value, index) => (index % 2 === 0 ? value + shift : value)),
  }));
  return (
    <Dialog title={`What if it were blocked from ${timeOf(at)}? The live plan is untouched.`} isWide onClose={onClose}>
      <div className="what-if">
        <CorridorGraph
          graph={{ ...graph, layers: { ...graph.layers, timetable: timetable ?? [] } }}
          layers={alternative ? ['timetable', 'proposal', 'alternative'] : ['timetable', 'proposal']}
          now={at}
          period={[at - 300, at + 4500]}
          supposed={incident}
        />
        <div className="stack side" tabIndex={0} role="group" aria-label="Its cost and its instructions">
          <Comparison name="Proposed" plan={plan} alternative={alternative} />
          <Instructions plan={plan} isIdle />
        </div>
      </div>
    </Dialog>
  );
}
