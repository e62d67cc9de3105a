import type { Terms, Weights } from '../railway/objective.ts';
import type { DemandSource } from '../railway/passengers/demand.ts';
import type { DecisionsDocument, KpisDocument, PlanDocument, ScoreDocument } from '../railway/plan/document.ts';
import type { Situation } from '../railway/plan/situation.ts';
import { clock, clockFrom, count, demandLabel, figure, table } from './format.ts';

const TERMS: Record<keyof Terms, string> = {
  passengerDelay: 'Passenger minutes lost',
  generalisedDelay: 'The same, in generalised time',
  leftBehind: 'Passengers left behind',
  delay: 'Minutes late, over all stops',
  departureDelay: 'Minutes late leaving stops',
  earliness: 'Minutes early',
  destinationDelay: 'Minutes late at destinations',
  curtailedDelay: 'Minutes late where trips end short',
  overLimit: 'Minutes beyond the delay limit',
  afterDeadline: 'Minutes late after the deadline',
  cancelledRuns: 'Station-to-station runs cancelled',
  cancelledSegments: 'Stretches between turning places cancelled',
  skippedStops: 'Stops skipped, by value',
  lostStops: 'Stops skipped or cancelled, by value',
  addedStops: 'Stops added',
  headwayDeviation: 'Minutes of uneven intervals',
  headwayExcess: 'Minutes of overlong intervals',
  shortTurns: 'Trains ended short',
  changes: 'Changes to vehicle workings',
  reroutes: 'Runs on another track or platform',
  emptyRuns: 'Empty runs',
  reservesUsed: 'Reserves brought in',
  lateAtEnd: 'Minutes late for later trips',
  misplacedVehicles: 'Duties left without a vehicle',
  brokenPins: 'Runs that break a pin',
};

const OF_PASSENGERS: readonly (keyof Terms)[] = ['passengerDelay', 'generalisedDelay', 'leftBehind'];
const ALWAYS_TOLD: readonly (keyof Terms)[] = [
  ...OF_PASSENGERS,
  'delay',
  'destinationDelay',
  'cancelledRuns',
  'shortTurns',
];

/** A plan as a controller reads it: what is wrong, what the plan gains, what it takes for granted, and what to do. */
export function planSummary(document: PlanDocument): string[] {
  const { railway, policy, window, vehicles, incidents, assumptions, instructions, advice, kpis } = document;
  const period = `${window.from.slice(0, 10)} ${clock(window.from)} to ${clockFrom(window.from, window.until)}`;
  return paragraphs([
    [
      `Plan${railway ? ` for ${railway}` : ''}, ${period}: ${count(vehicles.length, 'vehicle')}, policy ${policy}.`,
      ...(incidents.length > 0 ? incidents.map((incident) => incident.text) : ['There is no incident.']),
    ],
    comparison(document),
    [...outlook(kpis), ...fates(document)],
    scenarios(document),
    decisions(document),
    assumptions.length > 0
      ? ['Confirm first; the layout only assumes that:', ...assumptions.map(({ text }) => `  ${text}`)]
      : [],
    instructions.length > 0
      ? [
          'Instructions, each by its deadline:',
          ...instructions.map(({ deadline, text }) => `  ${clock(deadline)}  ${text}`),
        ]
      : ['No instructions are needed.'],
    advice.length > 0 ? ['Advice for passengers:', ...advice.map(({ text }) => `  ${text}`)] : [],
  ]);
}

/** A score by its terms, and what it means for the service. */
export function scoreSummary(scored: ScoreDocument & DecisionsDocument, { weights, passengers }: Situation): string[] {
  const { score, kpis } = scored;
  const rows = termsOf(weights, score.terms).map((term) => [
    labelOf(term, passengers?.demand.source),
    figure(score.terms[term]),
  ]);
  return paragraphs([
    table([['Score (lower is better)', figure(score.objective)], ...rows]),
    outlook(kpis),
    decisions(scored),
  ]);
}

function comparison({ score, kpis, gain, policy, situation, passengers }: PlanDocument): string[] {
  const { hold } = gain;
  if (hold.objective === 0 && score.objective === 0) return ['It scores 0: nothing is late or cancelled.'];
  const rows = [
    ...termsOf(situation.weights, score.terms, hold.terms).map(
      (term) => [labelOf(term, passengers?.demand), score.terms[term], hold.terms[term]] as const,
    ),
    ['Worst delay, in minutes', kpis.worstDelayMinutes, hold.kpis.worstDelayMinutes] as const,
    ['Score (lower is better)', score.objective, hold.objective] as const,
  ];
  const pinned = situation.weights.brokenPins;
  if (policy === 'hold') return table(rows.map(([label, planned]) => [label, figure(planned)]));
  return [
    // Holding pays no heed to pins, so what it is charged for them is no gain.
    verdict(gain.objective - pinned * gain.terms.brokenPins, hold.objective - pinned * hold.terms.brokenPins),
    ...table([['', 'This plan', 'Holding'], ...rows.map(([label, ...values]) => [label, ...values.map(figure)])]),
  ];
}

function labelOf(term: keyof Terms, demand: DemandSource | undefined): string {
  return TERMS[term] + (OF_PASSENGERS.includes(term) ? demandLabel(demand) : '');
}

function fates({ passengers }: PlanDocument): string[] {
  const lost = passengers ? passengers.gaveUp + passengers.stranded : 0;
  if (!passengers || lost <= passengers.usuallyLost) return [];
  const label = demandLabel(passengers.demand);
  return [`Of ${count(passengers.arrived + lost, 'passenger')}, ${figure(lost)} give up or cannot arrive${label}.`];
}

function scenarios({ uncertainty, window }: PlanDocument): string[] {
  if (!uncertainty) return [];
  const ends = uncertainty.scenarios
    .flatMap((scenario) => Object.values(scenario.ends))
    .sort((a, b) => Date.parse(a) - Date.parse(b));
  const [first, last, shared] = [ends[0]!, ends.at(-1)!, uncertainty.sharedUntil].map((time) =>
    clockFrom(window.from, time),
  );
  return [
    `What is due before ${shared} was chosen over ${count(uncertainty.scenarios.length, 'scenario')}, with ends from ${first} to ${last}.`,
    'The rest, and the figures above, are for the expected end. Plan again when more is known.',
  ];
}

function verdict(gain: number, hold: number): string {
  const holding = 'holding every train until the line is clear';
  if (Math.abs(gain) < 0.001) return `It scores the same as ${holding}.`;
  const share = hold > 0 ? `${figure((100 * Math.abs(gain)) / hold)}% ` : '';
  return `It scores ${share}${gain > 0 ? 'better' : 'worse'} than ${holding}.`;
}

function outlook(kpis: KpisDocument): string[] {
  const { punctuality, cancelledTrips, partlyCancelledTrips, recoveredAt, timetableRegained } = kpis;
  const lines: string[] = [];
  if (punctuality !== null)
    lines.push(`${figure(100 * punctuality)}% of arrivals are punctual (${kpis.punctualityStandard}).`);
  if (cancelledTrips + partlyCancelledTrips > 0) {
    lines.push(`Trips cancelled: ${figure(cancelledTrips)} wholly and ${figure(partlyCancelledTrips)} in part.`);
  }
  if (!timetableRegained)
    lines.push('The timetable is not regained within this plan: some later trips lack a vehicle in time.');
  else if (recoveredAt !== null) lines.push(`The timetable is regained at ${clock(recoveredAt)}.`);
  return lines;
}

function decisions({ measures, pins }: DecisionsDocument): string[] {
  const used = measures.map(({ measure, count }) => `${measure} (${figure(count)})`);
  return [
    ...(used.length > 0 ? [`Measures used: ${used.join(', ')}.`] : []),
    ...pins.map(({ id, text, met }) => `Pin "${id}" is ${met ? 'met' : 'NOT met'}: ${text}`),
  ];
}

export function pinWarnings({ pins }: DecisionsDocument): string[] {
  return pins.flatMap(({ id, text, met, why }) =>
    met ? [] : `Warning: pin "${id}" (${text.slice(0, -1)}) is not met: ${why}.`,
  );
}

/** Those that any of the scores has, and that bear on the objective or on every passenger. */
function termsOf(weights: Weights, ...scores: Terms[]): (keyof Terms)[] {
  return (Object.keys(TERMS) as (keyof Terms)[]).filter(
    (term) => scores.some((terms) => terms[term] !== 0) && (weights[term] !== 0 || ALWAYS_TOLD.includes(term)),
  );
}

function paragraphs(groups: readonly string[][]): string[] {
  return groups.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}
