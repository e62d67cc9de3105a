import type { PlanDocument } from '../../railway/plan/document.ts';
import { digestOf } from '../../railway/room/digest.ts';
import type { PlanOption } from '../../railway/room/picture.ts';
import { plannedRunning } from '../../railway/room/running.ts';
import { WHAT_IF, type Room } from '../api/backend.ts';
import type { WhatIf } from './frame.ts';
import { graphOf } from './graph.ts';
import { GRAPH_REACH, type Screen } from './screen.ts';

export async function whatIfOn(
  screen: Screen,
  corridorId: string | undefined,
  report: Parameters<Room['whatIf']>[0],
): Promise<WhatIf> {
  const twin = await screen.room.twin();
  const [corridor, { network }] = [screen.corridor(twin, corridorId), twin.railway];
  const { plan, alternative } = await screen.room.whatIf(report);
  const incident = plan.incidents.find(({ id }) => id === WHAT_IF);
  const [at, start, end] = [plan.window.from, incident?.start, incident?.end].map(
    (time) => Date.parse(time ?? plan.window.from) / 1000,
  );
  const running = {
    proposal: plannedRunning(network, plan),
    alternative: alternative && plannedRunning(network, alternative),
  };
  return {
    at: at!,
    plan: optionOf(plan),
    alternative: alternative ? optionOf(alternative) : null,
    incident: { tracks: incident && 'tracks' in incident ? [...incident.tracks] : [], start: start!, end: end! },
    graph: graphOf(network, corridor, running, at!, at! + GRAPH_REACH),
  };
}

function optionOf(plan: PlanDocument): PlanOption {
  const instructions = plan.instructions
    .filter(({ given }) => !given)
    .map(({ kind, text, deadline }, index) => ({
      ...{ kind, text, id: `${WHAT_IF}/${index + 1}`, deadline: Date.parse(deadline) / 1000 },
      ...{ canRefuse: false, done: null, refused: null },
    }));
  return { ...digestOf(plan), instructions };
}
