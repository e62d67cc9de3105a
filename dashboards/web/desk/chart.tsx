import { plot, type PlotOptions } from '@observablehq/plot';
import { useEffect, type ReactNode } from 'react';
import { useSize } from '../use-size.ts';

interface Props {
  readonly name: string;
  readonly options: (width: number) => PlotOptions;
}

/** It is laid out for a laptop's text, and grows with that. A table beside it has its figures. */
export function Chart({ name, options }: Props): ReactNode {
  const [box, { width, scale }] = useSize<HTMLDivElement>();
  useEffect(() => {
    if (width === 0) return undefined;
    const chart = plot({ width, style: { fontSize: '12px' }, ...options(width) });
    chart.style.zoom = String(scale);
    // Plot names its groups, which ARIA allows only with a role.
    for (const group of chart.querySelectorAll('[aria-label]')) group.removeAttribute('aria-label');
    box.current!.replaceChildren(chart);
    return undefined;
  }, [box, options, width, scale]);
  return <div ref={box} className="chart" role="img" aria-label={name} />;
}

/** Every so many, so that labels of this width have room. */
export function thinned<Value>(values: readonly Value[], width: number, room: number): Value[] {
  const every = Math.max(1, Math.ceil((values.length * room) / width));
  return values.filter((_, index) => index % every === 0);
}

export const HOURS = Array.from({ length: 24 }, (_, hour) => String(hour).padStart(2, '0'));
