import type { ActionTaken } from '../../railway/events.ts';
import { UNKNOWN } from '../../railway/incident-from.ts';
import type { Action } from '../../railway/room/actions.ts';
import type { Signature } from '../../railway/room/picture.ts';
import { formatDuration } from '../../railway/time.ts';
import { amend } from '../incidents/amend.ts';
import { declare, knownIncident, update } from '../incidents/declared.ts';
import { confirm, markCleared } from '../incidents/record.ts';
import { siteOf } from '../incidents/site.ts';
import { approve, reject } from '../planning/approval.ts';
import { Refusal } from '../refusal.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import type { Order } from '../state/planning.ts';
import type { World } from '../world.ts';
import { addPin, askAgain, pinDecision, recordMove, unpin } from './pins.ts';

const ACTIONS_KEPT = 500;

type IncidentAction = Extract<Action, { incident: string }>;

/** Does what a person asks, and notes it under their name, whether or not it could be done. */
export function act(world: World, { id, data }: ActionTaken): void {
  const { control } = world.state;
  const signature = { author: data.author, at: world.now };
  const note = (text: string, refusal: string | null): void => {
    const taken = { ...signature, id, text, reason: data.reason || null, refusal };
    control.taken = [...control.taken, taken].slice(-ACTIONS_KEPT);
  };
  control.count++;
  try {
    if (world.now === 0) throw new Refusal('invalid-action', 'the clock has not started, since no event has come');
    note(carryOut(world, data, signature), null);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    note(`Tried to ${data.action}`, error.message);
  }
}

function carryOut(world: World, action: Action, signature: Signature): string {
  if ('incident' in action) return handle(world, knownIncident(world, action.incident), action, signature);
  switch (action.action) {
    case 'declare': {
      const id = `declared-${world.state.control.count}`;
      declare(world, { duration: UNKNOWN, ...action.report, incident: id }, world.now);
      const incident = knownIncident(world, id);
      incident.acknowledged = signature;
      return `Declared ${inWords(world, incident)}`;
    }
    case 'approve':
      approve(world, action.request, action.alternative ?? false, signature);
      return `Approved ${action.alternative ? 'the alternative of ' : ''}${action.request}`;
    case 'reject':
      reject(world, action.request, `Rejected by ${signature.author}${action.reason ? `: ${action.reason}` : '.'}`);
      return `Rejected ${action.request}`;
    case 'replan':
      askAgain(world);
      return 'Asked for a new plan';
    case 'tick': {
      const order = orderNamed(world.state.planning.inForce?.issued ?? [], action.instruction);
      order.done = action.done ? signature : null;
      return `${action.done ? 'Gave' : 'Has not given'}: ${order.text}`;
    }
    case 'refuse':
      return refuse(world, action.instruction, signature);
    case 'move':
      return recordMove(world, action, signature);
    case 'pin':
      return pinDecision(world, action, signature);
    case 'unpin':
      return unpin(world, action.pin);
  }
}

function handle(world: World, incident: IncidentRecord, action: IncidentAction, signature: Signature): string {
  const { now } = world;
  const [what, { life }, { id }] = [inWords(world, incident), incident, incident.fault];
  const expect = (...lives: IncidentRecord['life'][]): void => {
    if (!lives.includes(life)) throw new Refusal('invalid-action', `${what} is ${life} already`);
    incident.acknowledged ??= signature;
  };
  switch (action.action) {
    case 'acknowledge':
      expect('suspected', 'confirmed', 'clearing');
      return `Acknowledged ${what}`;
    case 'confirm':
      expect('suspected');
      confirm(world, incident, now);
      return `Confirmed ${what}`;
    case 'dismiss':
      expect('suspected', 'confirmed');
      incident.excluded = true;
      markCleared(world, incident, now, 'dismiss');
      return `Dismissed ${what}`;
    case 'clear':
      expect('confirmed');
      markCleared(world, incident, now);
      return `Cleared ${what}`;
    case 'revise': {
      expect('suspected', 'confirmed', 'clearing');
      const { minutes } = action;
      const { start } = incident.fault;
      const duration = minutes === null ? UNKNOWN : formatDuration(Math.max(0, now - start) + Math.round(60 * minutes));
      update(world, { incident: id, start: world.format(start), duration }, now);
      return `Said that ${what} ${minutes === null ? 'has no known end' : `will last ${minutes} more minutes`}`;
    }
    case 'amend': {
      const data = { incident: id, cause: action.cause };
      if (life === 'closed') amend(world, { source: signature.author, data }, now);
      else update(world, data, now);
      return `Gave the cause of ${what} as ${action.cause}`;
    }
  }
}

function refuse(world: World, id: string, signature: Signature): string {
  const { proposal, inForce } = world.state.planning;
  const orders = [proposal?.plan.orders, proposal?.alternative?.orders, inForce?.issued].flatMap((each) => each ?? []);
  const order = orderNamed(orders, id);
  if (!order.against)
    throw new Refusal('invalid-action', 'no plan can do without that; revise the incident, or reject the plan');
  if (order.refused) throw new Refusal('invalid-action', `${order.refused.author} has refused that already`);
  const text = addPin(world, order.against, `Refused: ${order.text}`, signature);
  order.refused = signature;
  return text;
}

function orderNamed(orders: readonly Order[], id: string): Order {
  const order = orders.find((each) => each.id === id);
  if (!order) throw new Refusal('invalid-action', 'that instruction no longer stands');
  return order;
}

function inWords(world: World, { fault, site = siteOf(world, fault) }: IncidentRecord): string {
  return `the ${fault.kind.replaceAll('-', ' ')}${site.place && ` at ${site.place}`}`;
}
