import type { TestContext } from 'vitest';

/** Skips a test for want of a service, and says so. In CI, where every service must be there, it fails. */
export function need(context: Pick<TestContext, 'skip' | 'task'>, lack: string | null | false): void {
  if (!lack) return;
  if (process.env.CI) throw new Error(lack);
  console.warn(`Skipped "${context.task.name}": ${lack}.`);
  context.skip(lack);
}

export function chdbLack(): Promise<string | null> {
  return import('chdb/connection').then(
    () => null,
    () => 'the embedded ClickHouse cannot be loaded here',
  );
}
