import { createMachine, transition, type AnyStateMachine } from 'xstate';

// No machine has a timer or a context: deadlines are data, which ticks compare with the clock. So a state's name is
// all that a snapshot needs of a machine.

export type TrainLife = 'unmatched' | 'stabled' | 'inService' | 'held' | 'stalled' | 'lost';
type TrainNews = 'move' | 'stable' | 'hold' | 'release' | 'stall' | 'lose';

const train = createMachine({
  id: 'train',
  initial: 'unmatched',
  states: {
    unmatched: { on: { move: 'inService', stable: 'stabled' } },
    stabled: { on: { move: 'inService' } },
    inService: { on: { stable: 'stabled', hold: 'held', stall: 'stalled', lose: 'lost' } },
    held: { on: { move: 'inService', release: 'inService', stable: 'stabled', stall: 'stalled', lose: 'lost' } },
    stalled: { on: { move: 'inService', release: 'inService', stable: 'stabled', lose: 'lost' } },
    lost: { on: { move: 'inService', stable: 'stabled' } },
  },
});

export type IncidentLife = 'suspected' | 'confirmed' | 'clearing' | 'closed' | 'dismissed';
type IncidentNews = 'confirm' | 'clear' | 'absorb' | 'dismiss' | 'recover';

const incident = createMachine({
  id: 'incident',
  initial: 'suspected',
  states: {
    suspected: { on: { confirm: 'confirmed', clear: 'dismissed', absorb: 'dismissed', dismiss: 'dismissed' } },
    confirmed: { on: { clear: 'clearing', absorb: 'dismissed', dismiss: 'dismissed' } },
    clearing: { on: { confirm: 'confirmed', recover: 'closed' } },
    closed: { type: 'final' },
    dismissed: { type: 'final' },
  },
});

export type PlanLife =
  'requested' | 'proposed' | 'inForce' | 'failed' | 'expired' | 'declined' | 'rejected' | 'superseded' | 'completed';
type PlanNews = 'solve' | 'fail' | 'adopt' | 'expire' | 'decline' | 'reject' | 'supersede' | 'complete';

const plan = createMachine({
  id: 'plan',
  initial: 'requested',
  states: {
    requested: { on: { solve: 'proposed', fail: 'failed' } },
    proposed: { on: { adopt: 'inForce', expire: 'expired', decline: 'declined', reject: 'rejected' } },
    inForce: { on: { supersede: 'superseded', complete: 'completed' } },
    failed: { type: 'final' },
    expired: { type: 'final' },
    declined: { type: 'final' },
    rejected: { type: 'final' },
    superseded: { type: 'final' },
    completed: { type: 'final' },
  },
});

export type FeedLife = 'live' | 'frozen' | 'stale' | 'down';
type FeedNews = 'hear' | 'move' | 'freeze' | 'fallSilent' | 'staySilent';

const feed = createMachine({
  id: 'feed',
  initial: 'live',
  states: {
    live: { on: { freeze: 'frozen', fallSilent: 'stale' } },
    frozen: { on: { move: 'live', fallSilent: 'stale' } },
    stale: { on: { hear: 'live', staySilent: 'down' } },
    down: { on: { hear: 'live' } },
  },
});

/** Moves its subject on, and says whether the news changed its state. */
type Tell<Life, News> = (subject: { life: Life }, news: News) => boolean;

function teller<Life extends string, News extends string>(machine: AnyStateMachine): Tell<Life, News> {
  return (subject, type) => {
    // Most news changes nothing, and this is far cheaper than a transition.
    if (!machine.states[subject.life]!.transitions.has(type)) return false;
    const [next] = transition(machine, machine.resolveState({ value: subject.life, context: {} }), { type });
    subject.life = (next as { value: Life }).value;
    return true;
  };
}

export const tellTrain = teller<TrainLife, TrainNews>(train);
export const tellIncident = teller<IncidentLife, IncidentNews>(incident);
export const tellPlan = teller<PlanLife, PlanNews>(plan);
export const tellFeed = teller<FeedLife, FeedNews>(feed);
