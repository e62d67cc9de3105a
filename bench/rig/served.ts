import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { packagePath } from '../../app/package-path.ts';
import type { TwinStatus } from '../../app/serve/readings.ts';
import type { Readiness } from '../../dashboards/api/backend.ts';
import { until } from './waiting.ts';

interface Status extends Readiness {
  readonly railways: readonly { name: string; twin: TwinStatus | null; historyBehind: number | null }[];
}

/** A process of the built `turnback serve`, seen from outside. */
export class Served {
  readonly lines: string[] = [];
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;
  private url: string | undefined;

  constructor(args: readonly string[], variables: Readonly<Record<string, string>> = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(TURNBACK|OTEL)_/.test(name));
    const child = (this.child = spawn(
      process.execPath,
      [packagePath('dist/app/main.js'), 'serve', '--port', '0', ...args],
      {
        env: { ...Object.fromEntries(inherited), ...variables },
        stdio: ['ignore', 'ignore', 'pipe'],
      },
    ));
    createInterface(child.stderr).on('line', (line) => {
      this.lines.push(line);
      this.url ??= /Listening on (http[^"]+)/.exec(line)?.[1];
    });
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    this.exited = once(child, 'close').then(([code]) => {
      process.off('exit', kill);
      return code as number | null;
    });
  }

  get hasEnded(): boolean {
    return this.child.exitCode !== null || this.child.signalCode !== null;
  }

  async address(): Promise<string> {
    await until(() => this.url ?? this.hasEnded, 10);
    if (this.hasEnded) throw new Error(`serve has ended:\n${this.lines.slice(-20).join('\n')}`);
    return this.url!;
  }

  async fetch(path: string, init?: RequestInit): Promise<Response> {
    return fetch(`${await this.address()}${path}`, init);
  }

  async ready(): Promise<this> {
    await this.address();
    await until(async () => this.hasEnded || (await this.fetch('/readyz')).ok, 20);
    await this.address();
    return this;
  }

  post(events: readonly unknown[], headers: Readonly<Record<string, string>> = {}): Promise<Response> {
    return this.fetch('/api/events', { method: 'POST', body: JSON.stringify(events), headers });
  }

  async status(): Promise<Status> {
    return (await this.fetch('/api/status')).json() as Promise<Status>;
  }

  /** The first series of a metric that has this label, such as `role="twin"`. */
  async gauge(name: string, label: string): Promise<number> {
    const lines = (await (await this.fetch('/metrics')).text()).split('\n');
    const series = lines.find((line) => line.startsWith(`${name}{`) && line.includes(label));
    if (!series) throw new Error(`/metrics has no ${name} with ${label}`);
    return parseFloat(series.slice(series.lastIndexOf('}') + 1));
  }

  async residentMegabytes(): Promise<number> {
    return (await this.gauge('turnback_memory_bytes', 'kind="resident"')) / 2 ** 20;
  }

  /** Waits until a railway's twin runs here and is as wanted. */
  twin(isWanted: (twin: TwinStatus) => boolean = () => true, railway = 0): Promise<TwinStatus> {
    return until(async () => {
      const { twin } = (await this.status()).railways[railway]!;
      return twin && isWanted(twin) && twin;
    }, 100);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
