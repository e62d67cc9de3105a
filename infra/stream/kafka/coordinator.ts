import pRetry from 'p-retry';

const NOT_READY = new Set([
  'GROUP_LOAD_IN_PROGRESS',
  'GROUP_COORDINATOR_NOT_AVAILABLE',
  'NOT_COORDINATOR_FOR_GROUP',
  'KafkaJSGroupCoordinatorNotFound',
]);

/** A broker that has just started takes some seconds to load its groups and transactions, and kafkajs does not wait. */
export function onceCoordinated<Result>(attempt: () => Promise<Result>): Promise<Result> {
  return pRetry(attempt, { retries: 8, minTimeout: 100, maxTimeout: 2000, shouldRetry: ({ error }) => isEarly(error) });
}

function isEarly(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return NOT_READY.has('type' in error ? String(error.type) : error.name) || isEarly(error.cause);
}
