import { isExtra } from '../timetable/extra-trips.ts';
import { fieldWriters } from './fields.ts';
import type { Instruction } from './instructions/instruction.ts';
import { radioCalls } from './instructions/pace.ts';
import type { Problem } from './situation.ts';

export interface InstructionDocument {
  readonly kind: Instruction['kind'];
  readonly deadline: string;
  readonly vehicle: string | null;
  readonly train: string | null;
  readonly trip: string | null;
  readonly place: string;
  readonly text: string;
  /** It was given with the plan in force. */
  readonly given: boolean;
  /** With a rate of instructions, the number of the call that it is a part of. One that is given has none. */
  readonly call: number | null;
}

/** With a rate, each has its call's time as its deadline, so that the deadlines keep to the rate. */
export function instructionDocuments(problem: Problem, instructions: readonly Instruction[]): InstructionDocument[] {
  const { situation } = problem;
  const write = fieldWriters(problem);
  const calls = situation.settings.instructionRate === null ? [] : radioCalls(situation, instructions);
  const numbers = new Map(calls.flatMap((call, at) => call.instructions.map((each) => [each, at + 1] as const)));
  const timed = instructions.map((instruction) => {
    const call = numbers.get(instruction) ?? null;
    return { instruction, call, deadline: call === null ? instruction.deadline : calls[call - 1]!.giveAt };
  });
  timed.sort((a, b) => a.deadline - b.deadline || (a.call ?? 0) - (b.call ?? 0));
  return timed.map(({ instruction: { kind, vehicle, trip, place, text, isGiven = false }, call, deadline }) => ({
    kind,
    deadline: write.time(deadline),
    vehicle: vehicle?.id ?? null,
    train: vehicle?.train ?? null,
    trip: trip && !isExtra(trip.key) ? trip.id : null,
    place: write.place(place),
    text,
    given: isGiven,
    call,
  }));
}
