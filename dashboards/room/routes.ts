import { z } from 'zod';
import { incidentReportSchema } from '../../railway/incident-report.ts';
import { actionSchema } from '../../railway/room/actions.ts';
import { demand } from '../api/access.ts';
import type { Backend, Demo } from '../api/backend.ts';
import { HttpError } from '../api/http-error.ts';
import { railwayQuery, route, type Route } from '../api/route.ts';
import type { Broadcast } from './broadcast.ts';
import { demoChangeSchema, demoSchema, frameSchema, graphSchema, mapSchema, whatIfSchema } from './frame.ts';
import { whatIfOn } from './what-if.ts';

const corridorQuery = railwayQuery.extend({ corridor: z.string().max(300).optional().describe('An id from /api/map') });
const blockage = incidentReportSchema.pick({ between: true, tracks: true, duration: true }).required({ between: true });

export function roomRoutes({ demo }: Backend, broadcast: Broadcast): Route[] {
  const looking = { method: 'GET', right: 'view', query: corridorQuery } as const;
  return [
    route({
      ...looking,
      path: '/api/map',
      summary: 'The places and corridors',
      answer: mapSchema,
      async handle({ query }) {
        const screen = broadcast.screenOf(query.railway);
        return screen.map(await screen.room.twin());
      },
    }),
    route({
      ...looking,
      path: '/api/state',
      summary: 'Trains, queues, incidents, plans, pins, KPIs and feeds, as they stand',
      answer: frameSchema,
      async handle({ query }) {
        const screen = broadcast.screenOf(query.railway);
        return screen.frame(await screen.room.twin());
      },
    }),
    route({
      ...looking,
      path: '/api/graph',
      summary: "A corridor's train graph",
      answer: graphSchema,
      perMinute: 600,
      async handle({ query }) {
        const screen = broadcast.screenOf(query.railway);
        return screen.graph(await screen.room.twin(), query.corridor);
      },
    }),
    route({
      ...looking,
      path: '/api/live',
      summary: 'Server-sent events: `frame` as /api/state, `graph` as /api/graph if a corridor is named, and `fault`',
      answer: z.string(),
      type: 'text/event-stream',
      perMinute: 300,
      handle({ query, reply, isStillAllowed }) {
        const screen = broadcast.screenOf(query.railway);
        broadcast.checkRoom();
        const headers = {
          'content-type': 'text/event-stream',
          'cache-control': 'no-store',
          'x-accel-buffering': 'no',
          connection: 'close',
        };
        broadcast.add({
          screen,
          corridor: query.corridor,
          out: reply.hijack().raw.writeHead(200, headers),
          isStillAllowed,
        });
        return '';
      },
    }),
    route({
      method: 'POST',
      path: '/api/actions',
      summary: "Enters an action in the journal under the user's name. Only `amend` is open to an analyst",
      right: 'amend',
      query: railwayQuery,
      body: actionSchema,
      answer: z.object({ text: z.string() }),
      statuses: { 200: 'Done', 202: 'Stored, but the twin has not yet got to it' },
      perMinute: 600,
      async handle({ query, body, user, reply }) {
        const { name } = demand(user, body.action === 'amend' ? 'amend' : 'control');
        const screen = broadcast.screenOf(query.railway);
        const taken = await screen.room.act({ ...body, author: name });
        screen.acted();
        void broadcast.send();
        if (taken?.refusal) throw new HttpError(409, taken.refusal);
        void reply.code(taken ? 200 : 202);
        return { text: taken?.text ?? 'Stored. The twin has not yet got to it.' };
      },
    }),
    route({
      method: 'POST',
      path: '/api/what-if',
      summary: 'Plans for a blockage from now, on a copy of the present. Nothing is stored',
      right: 'try',
      query: corridorQuery,
      body: blockage,
      answer: whatIfSchema,
      perMinute: 12,
      handle: ({ query, body }) =>
        whatIfOn(broadcast.screenOf(query.railway), query.corridor, { kind: 'blockage', ...body }),
    }),
    ...(demo ? demoRoutes(demo) : []),
  ];
}

function demoRoutes(demo: Demo): Route[] {
  const common = { method: 'POST', right: 'control', answer: demoSchema, perMinute: 120 } as const;
  return [
    route({
      ...common,
      path: '/api/demo',
      summary: 'Changes the speed of the demo, or how its plans take force',
      body: demoChangeSchema,
      handle: ({ body }) => demo.change(body).then(() => demo.state()),
    }),
    route({
      ...common,
      path: '/api/demo/blockages',
      summary: 'Blocks a stretch in the simulator, without telling the twin',
      body: blockage,
      handle({ body }) {
        demo.strike({ kind: 'blockage', ...body });
        return demo.state();
      },
    }),
  ];
}
