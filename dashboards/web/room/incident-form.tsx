import { useState, type ReactNode, type SubmitEvent } from 'react';
import type { IncidentReport, Particular } from '../../../railway/incident-report.ts';
import type { WhatIf } from '../../room/frame.ts';
import { addressOf, ask } from '../api.ts';
import { Dialog } from '../dialog.tsx';
import { Amount, Choose, Words } from '../fields.tsx';
import { sentence } from '../format.ts';
import { useRight } from '../session.ts';
import { useRoom } from './room.ts';

type Kind = IncidentReport['kind'];

/** What the form asks of each kind. The rest take their defaults. */
const ASKED = {
  blockage: ['between', 'tracks'],
  'failed-train': ['train', 'ending'],
  'slow-stretch': ['between', 'tracks', 'speed'],
  'one-at-a-time': ['between', 'tracks'],
  'closed-station': ['station'],
  'station-dwell': ['station', 'dwell'],
  crowding: ['station'],
  'train-dwell': ['trip', 'station'],
  'late-start': ['trip'],
} satisfies Record<Kind, Particular[]>;

interface Props {
  readonly between: readonly [string, string];
  readonly onWhatIf: (result: WhatIf) => void;
  readonly onClose: () => void;
}

export function IncidentForm({ between, onWhatIf, onClose }: Props): ReactNode {
  const { railway, corridor, picture, frame, canAct, act, nameOf } = useRoom();
  const canTry = useRight('try');
  const trains = picture.trains.map(({ name }) => name).sort();
  const [form, setForm] = useState({
    ...{ kind: 'blockage', from: between[0], to: between[1], tracks: 'all', minutes: '20', cause: '' },
    ...{ train: trains[0] ?? '', ending: 'resumes', speed: '20', dwell: '2', trip: '' },
  });
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const field = (name: keyof typeof form): { value: string; onChange: (value: string) => void } => ({
    value: form[name],
    onChange: (value) => setForm({ ...form, [name]: value }),
  });
  const asked: Particular[] = ASKED[form.kind as Kind];
  const places = [...new Set(corridor.places)].map((id) => [id, nameOf(id)] as const);

  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const { kind, from, to, minutes, speed, dwell, cause } = form;
    const given = { ...form, between: [from, to], station: from, speed: `${speed}km/h`, dwell: `${dwell}m` };
    const particulars = Object.fromEntries(
      Object.entries(given).filter(([name]) => asked.includes(name as Particular)),
    );
    const where = { ...particulars, duration: minutes === '' ? 'unknown' : `${minutes}m` };
    setState({ isBusy: true });
    try {
      const { value } = event.nativeEvent.submitter as HTMLButtonElement;
      if (value === 'what-if')
        return onWhatIf(await ask<WhatIf>(addressOf('/api/what-if', { railway, corridor: corridor.id }), where));
      if (value === 'simulate') await ask('/api/demo/blockages', where);
      const refusal =
        value === 'declare' && (await act({ action: 'declare', report: { ...where, kind: kind as Kind, cause } }));
      return refusal ? setState({ error: refusal }) : onClose();
    } catch (error) {
      return setState({ error: sentence((error as Error).message) });
    }
  };

  const isBlockage = form.kind === 'blockage';
  return (
    <Dialog title="An incident" onClose={onClose}>
      <form className="stack" onSubmit={(event) => void submit(event)}>
        <div className="row fields">
          <Choose
            label="Kind"
            {...field('kind')}
            options={Object.keys(ASKED).map((kind) => [kind, sentence(kind.replaceAll('-', ' '))])}
          />
          <Amount label="Minutes" {...field('minutes')} ifEmpty="unknown" />
          <Words label="Cause, if known" {...field('cause')} />
        </div>
        <div className="row fields">
          {asked.includes('station') && <Choose label="Station" {...field('from')} options={places} />}
          {asked.includes('between') && (
            <>
              <Choose label="From" {...field('from')} options={places} />
              <Choose label="To" {...field('to')} options={places} />
              <Choose
                label="Tracks"
                {...field('tracks')}
                options={[
                  ['all', 'All'],
                  ['one', 'Only in this direction'],
                ]}
              />
            </>
          )}
          {asked.includes('train') && (
            <>
              <Choose label="Train" {...field('train')} options={trains.map((name) => [name, name])} />
              <Choose
                label="Afterwards"
                {...field('ending')}
                options={[
                  ['resumes', 'It resumes'],
                  ['limps', 'It limps away empty'],
                  ['pushed', 'It is pushed away'],
                ]}
              />
            </>
          )}
          {asked.includes('trip') && <Words label="Trip" {...field('trip')} />}
          {asked.includes('speed') && <Amount label="Speed, km/h" {...field('speed')} />}
          {asked.includes('dwell') && <Amount label="Dwell, minutes" {...field('dwell')} />}
        </div>
        <fieldset className="row" disabled={state.isBusy} aria-label="What to do with it">
          {isBlockage && (
            <button value="what-if" className="primary" disabled={!canTry}>
              What if
            </button>
          )}
          <button value="declare" disabled={!canAct}>
            Declare it
          </button>
          {isBlockage && frame.demo && (
            <button value="simulate" disabled={!canAct}>
              Cause it in the simulator
            </button>
          )}
        </fieldset>
        <p role="status" className={state.error ? 'bad' : 'small faint'}>
          {state.error ??
            (state.isBusy ? 'Working…' : 'A what-if changes nothing. To declare is to tell the twin that it is real.')}
        </p>
      </form>
    </Dialog>
  );
}
