import type { Instant, Seconds } from '../../time.ts';
import type { Situation } from '../situation.ts';
import type { Instruction } from './instruction.ts';

/** Holds that fall due within this of the first are given together, in one general call. */
const HOLDS_TOGETHER: Seconds = 300;
/** So is all that one driver must be told within this. */
const DRIVER_TOGETHER: Seconds = 180;

/** What a controller says at one go. */
export interface RadioCall {
  readonly instructions: readonly Instruction[];
  /** As late as leaves time for the calls after it. */
  readonly giveAt: Instant;
  /** By how much that is too late for its trains. */
  readonly overdue: Seconds;
}

interface Gathered {
  readonly instructions: Instruction[];
  readonly due: Instant;
  latest: Instant;
}

/** Gathers the new instructions, which must be in order, into calls, and spaces those at the situation's rate. */
export function radioCalls(situation: Situation, instructions: readonly Instruction[]): RadioCall[] {
  const calls = gathered(instructions.filter(({ isGiven }) => !isGiven));
  // At one time the holds come first, since they are what lets the other trains wait.
  calls.sort((a, b) => Number(isHold(b.instructions[0]!)) - Number(isHold(a.instructions[0]!)));
  const byDeadline = spaced(
    situation,
    calls.toSorted((a, b) => a.due - b.due),
  );
  if (callsOverdue(byDeadline) === 0) return byDeadline;
  return spaced(
    situation,
    calls.toSorted((a, b) => a.latest - b.latest),
  );
}

export function callsOverdue(calls: readonly RadioCall[]): number {
  return calls.filter(({ overdue }) => overdue > 0).length;
}

function gathered(instructions: readonly Instruction[]): Gathered[] {
  const calls: Gathered[] = [];
  const open = new Map<Instruction['vehicle'] | 'holds', Gathered>();
  const latestOf = ({ deadline, latest = deadline }: Instruction): Instant => Math.max(deadline, latest);
  const begin = (instruction: Instruction): Gathered => {
    calls.push({ instructions: [instruction], due: instruction.deadline, latest: latestOf(instruction) });
    return calls.at(-1)!;
  };
  for (const instruction of instructions.filter(({ kind }) => kind !== 'cancel')) {
    const listener = isHold(instruction) ? 'holds' : instruction.vehicle;
    const last = open.get(listener);
    if (last && instruction.deadline <= last.due + (listener === 'holds' ? HOLDS_TOGETHER : DRIVER_TOGETHER)) {
      last.instructions.push(instruction);
      last.latest = Math.min(last.latest, latestOf(instruction));
    } else open.set(listener, begin(instruction));
  }
  // A cancellation goes with the instruction that takes the trip's vehicle away, or else is announced with the holds.
  for (const cancel of instructions.filter(({ kind }) => kind === 'cancel')) {
    const causes = (other: Instruction): boolean =>
      other.kind !== 'cancel' && !isHold(other) && other.trip === cancel.trip;
    const isGeneral = ({ due, instructions: [first] }: Gathered): boolean =>
      (isHold(first!) || first!.kind === 'cancel') && due <= cancel.deadline && cancel.deadline <= due + HOLDS_TOGETHER;
    const call = calls.find((each) => each.instructions.some(causes)) ?? calls.find(isGeneral);
    if (call) call.instructions.push(cancel);
    else begin(cancel);
  }
  return calls;
}

/** Letting one train go first is holding the other. */
export function isHold({ kind }: { readonly kind: string }): boolean {
  return kind === 'hold' || kind === 'reorder';
}

function spaced({ now, settings }: Situation, calls: readonly Gathered[]): RadioCall[] {
  const rate = settings.instructionRate ?? Infinity;
  const times = calls.map(({ due }) => due);
  for (let at = times.length - 2; at >= 0; at--) {
    times[at] = Math.min(times[at]!, times[at + 1]!, (times[at + rate] ?? Infinity) - 60);
  }
  return calls.map(({ instructions, latest }, at) => {
    const giveAt = (times[at] = Math.max(times[at]!, times[at - 1] ?? now, (times[at - rate] ?? -Infinity) + 60));
    return { instructions, giveAt, overdue: Math.max(0, giveAt - latest) };
  });
}
