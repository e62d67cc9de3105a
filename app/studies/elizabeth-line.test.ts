import { join } from 'node:path';
import { expect, test } from 'vitest';
import { auditTables } from '../../connectors/ras2022/testing/audit.ts';
import { INSTANCES } from '../../connectors/ras2022/testing/judge.ts';
import { clockOf } from '../../railway/testing/lines.ts';
import { publicData, scratch, turnback } from '../testing/cli.ts';

test.for(INSTANCES)(
  "%s gets a plan that passes check, and tables that keep the competition's rules",
  ([name, now], context) => {
    const base = publicData(context, 'ras2022-elizabeth-line/base');
    const instance = publicData(context, `ras2022-elizabeth-line/instances/${name}`);
    const folder = scratch();
    const [file, amended] = [join(folder, 'plan.json'), join(folder, 'tables')];
    const snapshot = ['--snapshot', instance, '--at', clockOf(now), '--objective', 'ras2022'];
    const planned = turnback('plan', base, ...snapshot, '--work', '20', '--out', file, '--out-tables', amended);
    expect([planned.status, planned.stderr]).toEqual([0, expect.not.stringContaining('refused')]);

    const checked = turnback('check', base, file, '--json').json();
    expect(checked).toMatchObject({ ok: true, score: { terms: { misplacedVehicles: 0 } } });
    expect(auditTables({ base, instance, amended }, now)).toEqual([]);
  },
);
