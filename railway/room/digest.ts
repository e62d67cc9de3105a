import type { KpisDocument, PlanDocument } from '../plan/document.ts';
import type { Digest, Prospect } from './picture.ts';

const MOST_ADVICE = 40;

/** What a controller weighs of a plan, besides its instructions. */
export function digestOf(plan: PlanDocument): Digest {
  const { score, kpis, gain, passengers, revision } = plan;
  const prospect = (passengerDelay: number, figures: KpisDocument): Prospect => ({
    passengerMinutes: passengers ? Math.round(passengerDelay) : null,
    cancelledTrips: figures.cancelledTrips,
    partlyCancelledTrips: figures.partlyCancelledTrips,
    recoveredAt: figures.recoveredAt === null ? null : Date.parse(figures.recoveredAt) / 1000,
    regained: figures.timetableRegained,
  });
  return {
    measures: plan.measures.map(({ measure }) => measure),
    prospect: prospect(score.terms.passengerDelay, kpis),
    holding: revision?.reason === 'retimed' ? null : prospect(gain.hold.terms.passengerDelay, gain.hold.kpis),
    demand: passengers?.demand ?? null,
    warnings: [
      ...plan.pins.filter(({ met }) => !met).map(({ text, why }) => `${text} This is not kept: ${why}.`),
      ...plan.assumptions.map(({ text }) => text),
    ],
    advice: plan.advice.slice(0, MOST_ADVICE).map(({ text }) => text),
    withdrawn: revision?.withdrawn.map(({ text }) => text) ?? [],
  };
}
