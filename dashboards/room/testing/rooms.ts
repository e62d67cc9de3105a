import { at, shuttleLine } from '../../../railway/testing/lines.ts';
import { Rig } from '../../../twin/testing/rig.ts';
import type { Backend, Room } from '../../api/backend.ts';

/** A real twin of a small line at 08:00, with nothing around it. */
export function smallBackend() {
  const rig = new Rig(shuttleLine(), '07:50').simulate().run(at('08:00'));
  const { twin } = rig;
  const room: Room = {
    name: twin.railway.name,
    clock: 'events',
    twin: async () => ({
      railway: twin.railway,
      now: twin.now,
      version: rig.journal.length,
      picture: () => twin.picture(),
      running: (from, until) => twin.running(from, until),
    }),
    async act({ author, ...action }) {
      rig.act(action, author);
      return twin.picture().actions[0]!;
    },
    whatIf: () => Promise.reject(Object.assign(new Error('no solver here'), { statusCode: 409 })),
  };
  const backend: Backend = {
    readiness: () => ({ ready: true, faults: {} }),
    service: { status: () => ({}), metricsText: async () => '' },
    stream: {
      post: async () => [],
      forecast: async () => twin.forecast(),
      plan: async () => null,
      realtime: async () => new Uint8Array(),
    },
    rooms: [room],
    onFault: (error) => {
      throw error;
    },
  };
  return { rig, backend };
}
