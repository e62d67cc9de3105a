import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { Served } from '../../bench/rig/served.ts';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import type { Railway } from '../../railway/railway.ts';
import { parseInstant } from '../../railway/time.ts';

/** A service that is killed when the test ends. */
export function serve(args: readonly string[], variables: Record<string, string> = {}): Served {
  const served = new Served(args, variables);
  onTestFinished(async ({ task }) => {
    await served.stop('SIGKILL');
    if (task.result?.state === 'fail') console.error(served.lines.join('\n'));
  });
  return served;
}

/** Vienna's simulated feed from 07:50, with a blockage of 8 minutes from 08:00 that nobody declares. */
export function blockedFeed(vienna: Railway, minutes: number) {
  const start = parseInstant('2026-03-02 07:50', vienna.timeZone);
  const report = { kind: 'blockage', between: ['MIC', 'WES'], start: '2026-03-02 08:00', duration: '8m' } as const;
  const incidents = [incidentFrom(vienna, { ...report, between: [...report.between], tracks: 'all' }, 'hidden')];
  return new Simulator(vienna, { start, seed: 1, incidents, positions: 60 }).advance(start + 60 * minutes);
}

interface Span {
  readonly name: string;
  readonly traceId: string;
  readonly spanId: string;
  readonly parentSpanId?: string;
  readonly attributes: readonly { key: string; value: Record<string, unknown> }[];
}

/** Takes OTLP over HTTP, on loopback. */
export async function collector() {
  const [spans, metrics] = [new Array<Span>(), new Set<string>()];
  const server = createServer((request, response) => {
    void json(request).then((body) => {
      const { resourceSpans = [], resourceMetrics = [] } = body as {
        resourceSpans?: { scopeSpans: { spans: Span[] }[] }[];
        resourceMetrics?: { scopeMetrics: { metrics: { name: string }[] }[] }[];
      };
      spans.push(...resourceSpans.flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans)));
      for (const { scopeMetrics } of resourceMetrics)
        for (const { name } of scopeMetrics.flatMap((scope) => scope.metrics)) metrics.add(name);
      response.setHeader('connection', 'close').end('{}');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const ancestry = (span: Span | undefined): string[] =>
    span ? [...ancestry(spans.find(({ spanId }) => spanId === span.parentSpanId)), span.name] : [];
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, spans, metrics, ancestry };
}
