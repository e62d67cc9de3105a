import { InputError } from './input-error.ts';

/** A fault in one field of a report, which a reader can trace to its line. */
export class FieldError extends InputError {
  readonly path: readonly (string | number)[];

  constructor(path: readonly (string | number)[], cause: string) {
    super(cause);
    this.path = path;
  }
}

export function inField<Value>(path: FieldError['path'], read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new FieldError(path, error.message) : error;
  }
}

/** Reads a field that a report must have. */
export function readField<Report, Field extends keyof Report & string, Value>(
  report: Report,
  field: Field,
  reader: (written: NonNullable<Report[Field]>) => Value,
): Value {
  const written = report[field];
  if (written === undefined || written === null) throw new FieldError([], `"${field}" is missing`);
  return inField([field], () => reader(written));
}
