import { InputError } from '../../railway/input-error.ts';

const CAUSES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'this is a folder, not a file'],
  ['ENOTDIR', 'part of this path is a file, not a folder'],
  ['EEXIST', 'a file is in the way'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['EROFS', 'the disk is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['ENAMETOOLONG', 'the name is too long'],
]);

/** Says in plain words why a file that the user named could not be used. */
export function fileError(file: string, action: 'read' | 'write', error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} it: ${CAUSES.get(code) ?? message}`, { file });
}
