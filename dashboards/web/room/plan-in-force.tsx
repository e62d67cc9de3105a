import type { ReactNode } from 'react';
import { Comparison } from './comparison.tsx';
import { Instructions } from './instructions.tsx';
import { useRoom } from './room.ts';

export function PlanInForce(): ReactNode {
  const { picture, canAct, act, timeOf } = useRoom();
  const { inForce, isPlanning, proposal, dropped, incidents, plans } = picture;
  const isShadow = plans === 'shadow';
  if (!inForce && !isPlanning && (proposal || !incidents.some(({ state }) => state === 'confirmed'))) return null;
  return (
    <section className="card stack" aria-label="Plan in force">
      <div className="row spread">
        <h2>{!inForce ? 'No plan in force' : isShadow ? 'Shadow plan, not to be followed' : 'Plan in force'}</h2>
        <button
          type="button"
          className="small"
          disabled={!canAct || isPlanning || plans === 'off'}
          onClick={() => void act({ action: 'replan' })}
        >
          {isPlanning ? 'Planning…' : 'Plan again'}
        </button>
      </div>
      {inForce ? (
        <>
          {inForce.approved && (
            <p className="small faint">
              Approved by {inForce.approved.author} at {timeOf(inForce.approved.at)}.
            </p>
          )}
          <Comparison name="This plan" plan={inForce.plan} />
          <Instructions
            plan={inForce.plan}
            canTick={!isShadow}
            isIdle={isShadow}
            onRefuse={isShadow ? undefined : (instruction) => void act({ action: 'refuse', instruction })}
          />
        </>
      ) : (
        dropped && (
          <p className="small faint">
            The last one {dropped.how === 'failed' || dropped.how === 'expired' ? '' : 'was '}
            {dropped.how} at {timeOf(dropped.at)}. {dropped.reason}
          </p>
        )
      )}
    </section>
  );
}
