import { WHAT_IF, type Room } from '../../dashboards/api/backend.ts';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { ownEvent, type PlanRequested, type Rejection } from '../../railway/events.ts';
import { formatInstant } from '../../railway/time.ts';
import type { SearchOptions } from '../../rescheduler/request.ts';
import type { Twin } from '../../twin/twin.ts';
import { answer } from '../loop/answer.ts';
import { DraftingOffice } from '../loop/drafting-office.ts';

/** Plans for copies of a twin, one at a time, and with one thread of its own so that the live plan never waits for it. */
export class WhatIfs {
  private readonly office = new DraftingOffice();
  private readonly closing = new AbortController();
  private isBusy = false;

  async plan(twin: Twin, report: Parameters<Room['whatIf']>[0], search: SearchOptions): ReturnType<Room['whatIf']> {
    if (this.isBusy) throw new HttpError(429, 'another what-if is being planned; try again in a few seconds');
    if (twin.now === 0) throw new HttpError(409, 'the clock has not started, since no event has come');
    const { railway } = twin;
    const time = formatInstant(twin.now, railway.timeZone);
    const outputs = twin
      .fork()
      .apply(ownEvent('incident.declared', WHAT_IF, time, { ...report, incident: WHAT_IF }), 0);
    const [refusal, request] = ['rejected', 'requests'].map(
      (topic) => outputs.find((output) => output.topic === topic)?.event,
    );
    if (refusal) throw new HttpError(400, (refusal.data as Rejection).message);
    if (!request) throw new HttpError(409, 'no train runs at this hour, so there is nothing to plan');
    this.isBusy = true;
    try {
      const own = { ...search, threads: 1, signal: this.closing.signal };
      const { type, data } = await answer((request as PlanRequested).data, time, {
        railway,
        draft: this.office.draft,
        search: own,
        withAlternative: true,
      });
      if (type === 'plan.failed') throw new HttpError(409, data.reason);
      return data;
    } finally {
      this.isBusy = false;
    }
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.office.close();
  }
}
