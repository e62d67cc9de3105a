import { readFile } from 'node:fs/promises';
import { packagePath } from '../../app/package-path.ts';

/** The queries of the manual, each by the comment on its first line. They ask about Vienna U6, in March 2026. */
export async function documentedQueries(): Promise<Map<string, string>> {
  const manual = await readFile(packagePath('docs/history.md'), 'utf8');
  return new Map([...manual.matchAll(/```sql\n-- (.*)\n([^`]*)```/g)].map(([, title, sql]) => [title!, sql!]));
}
