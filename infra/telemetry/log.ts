import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';

export type Log = Pick<Logger, 'debug' | 'info' | 'warn' | 'error'>;

/** One JSON object a line. No secret is logged on purpose, but another system's message may quote one. */
export function openLog(level: keyof Log, secrets: readonly string[], to: DestinationStream = standardError()): Log {
  const hide = (value: unknown): unknown =>
    typeof value === 'string' ? secrets.reduce((text, secret) => text.replaceAll(secret, '[secret]'), value) : value;
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      serializers: { msg: hide },
      formatters: {
        level: (label) => ({ level: label }),
        log: (fields) => Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, hide(value)])),
      },
    },
    to,
  );
}

/** A log that cannot be written, as on a full disk, must not stop the service. */
function standardError(): DestinationStream {
  return destination({ dest: 2, sync: true, maxLength: 2 ** 20 }).on('error', () => undefined);
}
