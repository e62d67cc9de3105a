import { pinFrom } from '../pin-from.ts';
import { pinReportSchema } from '../pin-report.ts';
import type { Pin } from '../pin.ts';
import type { Railway } from '../railway.ts';
import { at } from './lines.ts';
import { Draft, fourStations, problemAt, reported } from './plans.ts';

// Plans made by hand on `fourStations`, each of which uses one measure and keeps every rule.

const railway = fourStations();
const timetable = () => new Draft(problemAt(railway, '08:01'));

/** A pin as the pins file has it. */
export function pinned(on: Railway, fields: object): Pin {
  return pinFrom(on, pinReportSchema.parse(fields), 'pin', at('08:01'));
}

/** It runs slowly, so as to pass just when it is due to leave. */
export function skipping(draft: Draft, trip: string, place: string): Draft {
  const { serves } = draft.run(trip, place);
  const { departure } = draft.trip(trip).calls[serves!.call]!;
  return draft.editRun(trip, place, { stops: false, arrival: departure });
}

/** The third train is timetabled to pass B at 08:09, and the plan has it so. */
export function withTimetabledPass(draft: Draft): Draft {
  return draft
    .editCall('east3', 'B', { stops: false, leastDwell: 0, departure: at('08:09'), earliestDeparture: at('08:09') })
    .editRun('east3', 'B', { stops: false })
    .editRun('east3', 'C', { departure: at('08:09') });
}

/** Two eastbound trains take the westbound track from B to C, the second after waiting for a westbound one. */
export function singleLine(): Draft {
  const draft = timetable().editLayout('tracks', 'B-C/2', { bothWays: true });
  const track = draft.index('tracks', 'B-C/2');
  return draft.editRun('east3', 'C', { track }).editRun('east2', 'C', { track }).shift('east2', 'B', 180);
}

/** The third train ends at B, reverses empty at C, and takes up west2 at B. The first stays at D. */
export function turnedBehindPlatform(): Draft {
  const draft = timetable();
  const onward = draft.run('west2', 'A');
  const turn = [draft.emptyRun('B', 'C', '08:10', '08:12'), draft.emptyRun('C', 'B', '08:14', '08:16')];
  return draft.endAt('east1', 'D', at('08:08')).continueWith('east3', 'B', ...turn, onward);
}

/** A reserve waits at A. If it is `used`, it works the third train's trip, and that vehicle becomes the reserve. */
export function withReserve(used: boolean): Draft {
  const reserves = [
    { id: 'standby', place: timetable().index('places', 'A'), vehicleType: railway.vehicleTypes[0]!.id },
  ];
  const draft = new Draft(problemAt({ ...railway, reserves }, '08:01'));
  if (!used) return draft;
  const third = draft.working('east3');
  draft.editWorking('east3', { runs: [], resumes: 'standby' });
  draft.plan = { vehicles: draft.plan.vehicles.with(-1, { ...third, id: 'standby' }) };
  return draft;
}

function failing(clock: string, fields: object): Draft {
  const incident = reported(railway, clock, '5m', { kind: 'failed-train', train: 'east1', ...fields });
  return new Draft(problemAt(railway, clock, [incident]));
}

/** The first train fails on its way to B, is emptied there, and limps to C. */
export function limping(fields: object = {}): Draft {
  const draft = failing('08:01', { ending: 'limps', ...fields });
  const away = draft.emptyRun('B', 'C', '08:07', '08:11', { stabledAt: at('08:11') });
  return draft
    .editRun('east1', 'B', { arrival: at('08:06') })
    .continueWith('east1', 'B', away)
    .shift('east3', 'B', 120);
}

/** It fails there too, and the third train pushes it into B and on to C. */
export function pushedOffTrack(fields: object = {}): Draft {
  const draft = failing('08:01', { ending: 'pushed', ...fields });
  const away = draft.emptyRun('B', 'C', '08:13', '08:17', { stabledAt: at('08:17') });
  const approach = draft.emptyRun('A', 'B', '08:07', '08:12', { fromPlatform: draft.index('platforms', 'A/1') });
  draft.editRun('east1', 'B', { arrival: at('08:12') }).continueWith('east1', 'B', away);
  return draft.editWorking('east3', { runs: [approach, away], resumes: null });
}

/** It fails as it stands at B, and the third train pushes it to C. */
export function pushedOffPlatform(fields: object = {}): Draft {
  const draft = failing('08:02:30', { ending: 'pushed', ...fields });
  const away = draft.emptyRun('B', 'C', '08:14', '08:18', { stabledAt: at('08:18') });
  const approach = draft.emptyRun('A', 'B', '08:07', '08:09', { fromPlatform: draft.index('platforms', 'A/1') });
  draft.shift('east2', 'B', 120).editWorking('east1', { runs: [away], resumes: null });
  return draft.editWorking('east3', { runs: [approach, away], resumes: null });
}
