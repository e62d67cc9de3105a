import { z } from 'zod';
import { incidentReportSchema } from '../incident-report.ts';
import { pinReportSchema } from '../pin-report.ts';

const name = z.string().trim().min(1).max(256);
const minutes = z.number().min(1).max(1440);

const MOVES = ['hold', 'turn', 'skip', 'cancel'] as const;

function action<const Name extends string, Shape extends z.ZodRawShape>(
  called: Name,
  meaning: string,
  shape: Shape,
): z.ZodObject<{ action: z.ZodLiteral<Name>; reason: z.ZodOptional<z.ZodString> } & Shape, z.core.$strict> {
  return z
    .strictObject({ action: z.literal(called), reason: z.string().max(1000).optional(), ...shape })
    .describe(meaning);
}

/** What a person in the control room may do. */
export const actionSchema = z.discriminatedUnion('action', [
  action('acknowledge', 'Silences the alarm', { incident: name }),
  action('confirm', 'A suspected incident is real', { incident: name }),
  action('dismiss', 'There never was such an incident', { incident: name }),
  action(
    'declare',
    'With the fields of an incidents file. It starts now and has an unknown end, unless they say otherwise',
    {
      report: incidentReportSchema.omit({ id: true }).partial({ start: true, duration: true }),
    },
  ),
  action('revise', 'The incident will last so many more minutes; null if nobody knows', {
    incident: name,
    minutes: minutes.nullable(),
  }),
  action('clear', 'The incident is over', { incident: name }),
  action('amend', 'Corrects the cause', { incident: name, cause: name }),
  action('approve', 'Puts the proposal, or its alternative, in force', {
    request: name,
    alternative: z.boolean().optional(),
  }),
  action('reject', 'Drops the proposal', { request: name }),
  action('replan', 'Asks for a new plan', {}),
  action('tick', 'An instruction in force has been given, or has not after all', {
    instruction: name,
    done: z.boolean(),
  }),
  action('refuse', 'Plans must do without this instruction', { instruction: name }),
  action(
    'move',
    'The controller has told a train to do this. A hold needs `minutes`; a trip is cancelled from `station` on',
    {
      train: name,
      move: z.enum(MOVES),
      station: name,
      minutes: minutes.optional(),
    },
  ),
  action('pin', 'Pins or forbids a decision, as an entry of a pins file does', {
    report: pinReportSchema.omit({ id: true }),
  }),
  action('unpin', 'Takes back a pin, a refusal or a move', { pin: name }),
]);

export type Action = z.output<typeof actionSchema>;
export type ActionOf<Name extends Action['action']> = Extract<Action, { action: Name }>;
/** The data of `action.taken`. */
export type SignedAction = Action & { readonly author: string };
