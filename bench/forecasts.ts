import { loadRailway } from '../app/load-railway.ts';
import { Intake } from '../connectors/intake/intake.ts';
import { readRecordings } from '../connectors/recordings/read-recordings.ts';
import type { JournalEntry } from '../railway/events.ts';
import type { CallRecord, CallsRecorded } from '../railway/kpis/call-record.ts';
import type { Seconds } from '../railway/time.ts';
import type { Habits } from '../twin/state/habits.ts';
import { Twin } from '../twin/twin.ts';
import { dataPath } from './data.ts';
import { rounded, type SuiteResult } from './suite.ts';

const SCORED_FROM = '2024-07-10T03';
const EVERY: Seconds = 60;
/** A stop may be this much further ahead than is asked. */
const GIVE: Seconds = 300;
const PROMISED = [
  { minutes: 10, gain: 0.15 },
  { minutes: 20, gain: 0.1 },
];

interface Guess {
  readonly minutes: number;
  readonly call: string;
  readonly forecast: number;
  readonly carried: number;
  readonly unlearned: number;
}

const secondsOf = (time: string): number => Date.parse(time) / 1000;
const keyOf = ({ serviceDate, trip, call }: Pick<CallRecord, 'serviceDate' | 'trip' | 'call'>): string =>
  `${serviceDate} ${trip} ${call}`;

/** Caltrain's real week: the twin learns its habits until 9 July, and its forecasts of the next days are set against what happened. */
export async function forecasts(): Promise<SuiteResult> {
  const railway = await loadRailway(dataPath('caltrain-2024-07', 'gtfs.zip'));
  const [twin, intake] = [new Twin(railway, {}), new Intake(railway, { clock: 'events' })];
  const [arrivals, guesses] = [new Map<string, number>(), new Array<Guess>()];
  let [habits, offset] = [undefined as Habits | undefined, 0];
  const apply = (entry: JournalEntry): void => {
    intake.remember(entry);
    for (const { event } of twin.apply(entry, offset++).filter(({ topic }) => topic === 'calls')) {
      for (const call of (event.data as CallsRecorded).calls)
        if (call.actual) arrivals.set(keyOf(call), secondsOf(call.actual));
    }
    if (entry.type !== 'clock.ticked' || entry.time < SCORED_FROM || secondsOf(entry.time) % EVERY !== 0) return;
    guesses.push(...guessesOf(twin, (habits ??= new Map(twin.snapshot().state.habits))));
  };
  for await (const input of await readRecordings([dataPath('caltrain-2024-07', 'positions.csv')], railway)) {
    for (const decision of intake.offer(input)) if ('entry' in decision) apply(decision.entry);
  }

  const table = PROMISED.map(({ minutes }) => {
    const scored = guesses.filter((guess) => guess.minutes === minutes && arrivals.has(guess.call));
    const error = (by: 'forecast' | 'carried' | 'unlearned'): number =>
      scored.reduce((sum, guess) => sum + Math.abs(guess[by] - arrivals.get(guess.call)!), 0) / scored.length;
    const [carried, forecast] = [error('carried'), error('forecast')];
    const gains = { gain: rounded(1 - forecast / carried), gainUnlearned: rounded(1 - error('unlearned') / carried) };
    return {
      minutes,
      forecasts: scored.length,
      carriedSeconds: Math.round(carried),
      forecastSeconds: Math.round(forecast),
      ...gains,
    };
  });
  const missed = table.filter(({ gain }, at) => gain < PROMISED[at]!.gain);
  return {
    cases: table,
    table,
    failures: missed.map(({ minutes, gain }) => `${minutes} minutes ahead, the gain is ${gain}`),
  };
}

/** The stop that is so far ahead is chosen by the baseline. A train that waits to start is not taken to be early. */
function guessesOf(twin: Twin, habits: Habits): Guess[] {
  const [{ at, trains }, unlearned] = [twin.forecast(habits), twin.forecast(new Map()).trains];
  return trains.flatMap(({ state, delaySeconds, calls }, n) =>
    PROMISED.flatMap(({ minutes }) => {
      const carried = calls.map(({ timetabled }) => secondsOf(timetabled) + delaySeconds);
      const index = carried.findIndex((time) => time - secondsOf(at) >= 60 * minutes);
      const call = calls[index];
      if (state === 'waiting' || call?.trip !== calls[0]!.trip || carried[index]! - secondsOf(at) > 60 * minutes + GIVE)
        return [];
      const times = { forecast: secondsOf(call.expected), unlearned: secondsOf(unlearned[n]!.calls[index]!.expected) };
      return { minutes, call: keyOf(call), carried: carried[index]!, ...times };
    }),
  );
}
