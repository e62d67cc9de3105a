import { existsSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../railway/input-error.ts';

const CLAIM = /^lock\.([1-9]\d*)(?:\.(\d+))?$/;
const heldHere = new Set<string>();

export class FolderInUse extends InputError {}

/**
 * Keeps other processes of this machine out of a folder, and returns the release. Each process leaves a claim under
 * its own name before it looks for others, so two can never both win, even while clearing away a dead one's claim.
 */
export function lockFolder(folder: string): () => void {
  const name = ['lock', process.pid, startOf(process.pid)].filter(Boolean).join('.');
  const claim = join(realpathSync(folder), name);
  if (heldHere.has(claim)) throw inUse(folder, process.pid);
  writeFileSync(claim, '');
  heldHere.add(claim);
  const release = (): void => {
    heldHere.delete(claim);
    rmSync(claim, { force: true });
  };

  for (const other of readdirSync(folder)) {
    const [, pid, start] = CLAIM.exec(other) ?? [];
    if (pid === undefined || other === name) continue;
    if (isRunning(Number(pid), start)) {
      release();
      throw inUse(folder, Number(pid));
    }
    rmSync(join(folder, other), { force: true });
  }
  return release;
}

function inUse(folder: string, pid: number): FolderInUse {
  return new FolderInUse(`process ${pid} is using this folder; stop it, or choose another folder`, { file: folder });
}

function isRunning(pid: number, start: string | undefined): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return start === undefined || start === startOf(pid);
}

/** When a process started, where the system says. A restarted machine or container gives out the same ids again. */
function startOf(pid: number): string | undefined {
  const file = `/proc/${pid}/stat`;
  if (!existsSync(file)) return undefined;
  const stat = readFileSync(file, 'utf8');
  const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return state === 'Z' ? undefined : fields[18];
}
