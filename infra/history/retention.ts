import { rowsOf, type Database } from './database.ts';

/**
 * Has ClickHouse delete rows this long after they were written, or never. By the time of the event, an old recording
 * would vanish as it was replayed.
 */
export async function setRetention(database: Database, days: number | null): Promise<void> {
  const tables = await rowsOf<{ name: string; days: string }>(
    database,
    `SELECT name, extract(engine_full, 'TTL written [+] toIntervalDay[(]([0-9]+)[)]') AS days FROM system.tables
     WHERE database = currentDatabase() AND endsWith(name, '_rows') AND name != 'progress_rows'`,
  );
  const change = days === null ? 'REMOVE TTL' : `MODIFY TTL written + toIntervalDay(${Math.round(days)})`;
  for (const { name } of tables.filter((table) => table.days !== String(days ?? ''))) {
    await database.send(`ALTER TABLE {name:Identifier} ${change}`, { name });
  }
}
