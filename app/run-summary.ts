import type { IncidentSummary } from '../railway/incident-summary.ts';
import type { Railway } from '../railway/railway.ts';
import type { TwinKpis } from '../twin/measures.ts';
import { clock, count, figure } from './format.ts';
import type { RunReport } from './loop.ts';
import { incidentName } from './news.ts';

/** A finished run: what came in, what the twin found, and how the railway did. */
export function runSummary(report: RunReport, railway: Railway): string[] {
  const { accepted, rejected, repeated, refusals, incidents, plans, kpis, stateHash } = report;
  return [
    `${count(accepted, 'event')} accepted, ${figure(rejected)} rejected, ${figure(repeated)} repeated.`,
    ...Object.entries(refusals).map(([reason, times]) => `  ${reason}: ${figure(times)}`),
    '',
    `${count(incidents.length, 'incident')} confirmed; ${count(plans, 'plan')} took force.`,
    ...incidents.map((incident) => `  ${history(incident, railway)}`),
    '',
    ...measures(kpis),
    '',
    `State hash: ${stateHash}`,
  ];
}

function history(incident: IncidentSummary, railway: Railway): string {
  const { detectedAt, confirmedAt, clearedAt, closedAt, trains } = incident;
  const steps = Object.entries({ confirmed: confirmedAt, cleared: clearedAt, closed: closedAt })
    .flatMap(([step, time]) => (time === null ? [] : `${step} ${clock(time)}`))
    .concat(closedAt === null ? 'still open' : []);
  const who = trains.length > 0 ? ` (${trains.length > 1 ? 'trains' : 'train'} ${trains.join(', ')})` : '';
  return `${detectedAt.slice(0, 10)} ${clock(detectedAt)}  ${incidentName(incident, railway)}${who}: ${steps.join(', ')}`;
}

function measures(kpis: TwinKpis): string[] {
  const {
    arrivals,
    punctuality,
    punctualityStandard,
    excessWaitMinutes,
    cancelledRuns,
    lateReports,
    unmatchedReports,
  } = kpis;
  const lines = [
    punctuality === null
      ? 'No arrival was observed.'
      : `${figure(100 * punctuality)}% of ${count(arrivals, 'observed arrival')} punctual (${punctualityStandard}).`,
  ];
  if (excessWaitMinutes !== null) lines.push(`Excess wait: ${excessWaitMinutes.toFixed(2)} minutes.`);
  lines.push(`Station-to-station runs cancelled: ${figure(cancelledRuns)}.`);
  if (lateReports > 0) lines.push(`Reports too late to move their train: ${figure(lateReports)}.`);
  if (unmatchedReports > 0) lines.push(`Reports that match no timetabled trip: ${figure(unmatchedReports)}.`);
  return lines;
}
