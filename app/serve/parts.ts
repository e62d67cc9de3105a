import pRetry from 'p-retry';
import type { Readiness } from '../../dashboards/api/backend.ts';
import type { Log } from '../../infra/telemetry/log.ts';
import { InputError } from '../../railway/input-error.ts';

export const STARTING = 'starting';
const RESTARTS = { retries: Infinity, minTimeout: 100, maxTimeout: 2000 };

/** Runs until it is stopped. It calls `working` whenever all is well, and `failing` for a fault that it rides out by itself. */
export type Task = (stop: AbortSignal, working: () => void, failing: (error: unknown) => void) => Promise<void>;

interface Part {
  readonly name: string;
  /** The process is not ready without it. */
  readonly isEssential: boolean;
  fault: string | null;
}

/** The parts of a process. Each is started again whenever it fails, from what is stored. */
export class Parts {
  readonly all = new Set<Part>();
  private readonly log: Log;
  private hasBeenReady = false;

  constructor(log: Log) {
    this.log = log;
  }

  readiness(): Readiness {
    const failing = [...this.all].filter(({ fault }) => fault !== null);
    return {
      ready: this.all.size > 0 && !failing.some(({ isEssential }) => isEssential),
      faults: Object.fromEntries(failing.map(({ name, fault }) => [name, fault!])),
    };
  }

  /** Rejects only for a mistake in what was given or stored, found before the process was ever ready. */
  async keepRunning(name: string, task: Task, stop: AbortSignal, isEssential = true): Promise<void> {
    const part: Part = { name, isEssential, fault: STARTING };
    this.all.add(part);
    let mistake: InputError | undefined;
    const attempt = async (): Promise<void> => {
      if (stop.aborted) return;
      try {
        await task(
          stop,
          () => this.noteWorking(part),
          (error) => this.noteFault(part, error),
        );
      } catch (error) {
        if (error instanceof InputError && isEssential && !this.hasBeenReady) mistake = error;
        else this.noteFault(part, error);
        // Wrapped, since p-retry gives up at a TypeError.
        if (!mistake && !stop.aborted) throw new Error(name, { cause: error });
      }
    };
    await pRetry(attempt, { ...RESTARTS, signal: stop }).catch(() => undefined);
    if (mistake) throw mistake;
    this.all.delete(part);
  }

  private noteWorking(part: Part): void {
    if (part.fault === null) return;
    if (part.fault !== STARTING) this.log.info({ part: part.name }, 'Working again');
    part.fault = null;
    if (this.hasBeenReady || !this.readiness().ready) return;
    this.hasBeenReady = true;
    this.log.info('Ready');
  }

  private noteFault(part: Part, error: unknown): void {
    const { message, stack, code } = error as NodeJS.ErrnoException;
    const fault = message || String(code ?? error);
    if (fault !== part.fault) this.log.error({ part: part.name }, fault);
    this.log.debug({ part: part.name, stack }, 'Failed');
    part.fault = fault;
  }
}
