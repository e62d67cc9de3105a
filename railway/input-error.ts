/** A fault in what the user gave us. The command line prints its message, with no stack trace, and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(cause: string, where?: { file: string; line?: number }) {
    const place = where ? `${where.file}${where.line === undefined ? '' : `, line ${where.line}`}: ` : '';
    super(place + cause);
  }
}
