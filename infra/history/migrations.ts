import { InputError } from '../../railway/input-error.ts';
import { rowsOf, type Database } from './database.ts';
import { VIEWS } from './views.ts';

const TIME = "DateTime('UTC')";
const WORD = 'LowCardinality(String)';
const TEXT = 'String CODEC(ZSTD)';

/** Of two rows with one key, the one with the greater version stands, and the later if they are equal. */
function table(name: string, columns: string, key: string, partition = 'tuple()'): string {
  return `CREATE TABLE IF NOT EXISTS ${name} (
      railway ${WORD}, mode Enum8('simulated' = 1, 'replayed' = 2, 'live' = 3), ${columns},
      version UInt64 CODEC(Delta, ZSTD), written ${TIME} DEFAULT now()
    ) ENGINE = ReplacingMergeTree(version) PARTITION BY ${partition} ORDER BY (railway, ${key})
    SETTINGS fsync_after_insert = 1, fsync_part_directory = 1, old_parts_lifetime = 60,
      min_rows_to_fsync_after_merge = 1`;
}

/**
 * Each takes the schema from one version to the next, and never changes once it is released. It must be safe to run
 * twice, since a crash may cut it short. Views hold nothing, and are all made afresh after any of them.
 */
const MIGRATIONS: readonly (readonly string[])[] = [
  [
    table(
      'event_rows',
      `time ${TIME}, source ${WORD}, id ${TEXT}, type ${WORD}, train ${WORD}, station ${WORD}, data ${TEXT}`,
      'time, source, id',
      'toYYYYMM(time)',
    ),
    table(
      'rejection_rows',
      `key String, time ${TIME}, reason ${WORD}, message ${TEXT}, origin ${TEXT}, input ${TEXT},
       journalled Bool, source ${WORD}, id String`,
      'key',
    ),
    table(
      'call_rows',
      `log ${WORD}, day Date, trip ${WORD}, start_time ${WORD}, call UInt16, line ${WORD}, station ${WORD}, station_name ${WORD},
       from_place ${WORD}, destination Bool, metres UInt32, hour UInt8, timetabled ${TIME} CODEC(Delta, ZSTD),
       planned Nullable(${TIME}), plan ${WORD}, actual Nullable(${TIME}),
       status Enum8('unobserved' = 0, 'reported' = 1, 'estimated' = 2, 'skipped' = 3, 'cancelled' = 4)`,
      'day, trip, start_time, call',
      'toYYYYMM(day)',
    ),
    table(
      'incident_rows',
      `key String, log ${WORD}, told_at ${TIME}, id String, kind ${WORD}, state ${WORD}, declared Bool, cause ${WORD}, place String,
       stations Array(String), lines Array(String), trains Array(String), day Date, start ${TIME}, detected_at ${TIME},
       confirmed_at ${TIME}, cleared_at Nullable(${TIME}), closed_at Nullable(${TIME}), regained Nullable(Bool),
       excluded Bool, merged_into String, note String, reference String, evidence Array(String),
       amendments Array(Tuple(time String, author String, field String, from String, to String))`,
      'key',
    ),
    table(
      'plan_rows',
      `plan String, policy ${WORD}, incidents Array(String), until ${TIME}, instructions UInt32, objective Float64,
       hold_objective Float64, passenger_delay Float64, hold_passenger_delay Float64, demand ${WORD},
       cancelled_runs UInt32, recovered_at Nullable(${TIME}), search_seconds Float64, document ${TEXT}`,
      'plan',
    ),
    table('decision_rows', `plan String, decision ${WORD}, day Date, time ${TIME}, reason String`, 'plan, decision'),
    table(
      'kpi_rows',
      `time ${TIME}, arrivals UInt64, punctuality Nullable(Float64), on_time Nullable(Float64),
       excess_wait_minutes Nullable(Float64), cancelled_runs UInt64, delay_minutes Float64, data ${TEXT}`,
      'time',
    ),
    table(
      'day_rows',
      `day Date, hours Array(Tuple(line String, hour UInt8, counts Map(${WORD}, Int64))),
       costs Array(Tuple(line String, hour UInt8, incident String, arrivals Int64, delay Int64, lost Int64, trips Array(UInt64))),
       plans Array(Tuple(plan String, calls Int64, promised Int64, delay Int64, error Int64, near Int64))`,
      'day',
    ),
    table('progress_rows', 'log String, offsets Map(String, UInt64)', 'log'),
  ],
  [
    `ALTER TABLE progress_rows ADD COLUMN IF NOT EXISTS time_zone ${WORD}`,
    'ALTER TABLE incident_rows ADD COLUMN IF NOT EXISTS tracks Array(String) AFTER stations',
    table(
      'cause_rows',
      'key String, made UInt64, time String, author String, old String, new String, until_version UInt64',
      'key, made',
    ),
  ],
];

const SCHEMA_VERSION = MIGRATIONS.length;

export async function migrate(database: Database): Promise<void> {
  const version = await versionOf(database);
  if (version > SCHEMA_VERSION) {
    throw new InputError(`a newer Turnback wrote this history, in schema ${version}; this one reads ${SCHEMA_VERSION}`);
  }
  if (version === SCHEMA_VERSION) return;
  for (const statement of [...MIGRATIONS.slice(version).flat(), ...VIEWS]) await database.send(statement);
  await database.send(`CREATE TABLE IF NOT EXISTS migrations (version UInt32, written ${TIME} DEFAULT now())
    ENGINE = ReplacingMergeTree ORDER BY version`);
  await database.insert('migrations', [{ version: SCHEMA_VERSION }]);
}

async function versionOf(database: Database): Promise<number> {
  const [exists] = await rowsOf<{ result: number }>(database, 'EXISTS TABLE migrations');
  if (!exists!.result) return 0;
  const [latest] = await rowsOf<{ version: number }>(database, 'SELECT max(version) AS version FROM migrations');
  return latest!.version;
}
