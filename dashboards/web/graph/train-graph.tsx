import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import {
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from 'react';
import type { Layer } from '../../../railway/room/running.ts';
import { useSize } from '../use-size.ts';
import { axesOf, MARGIN, pick, type View } from './geometry.ts';
import './graph.css';
import { paint, PENS, type Scene } from './paint.ts';
import { useColours } from './use-colours.ts';

const ZOOM_STEP = 1.5;
const PAN: Readonly<Record<string, [number, number]>> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 40],
  ArrowDown: [0, -40],
};

interface Props extends Pick<Scene, 'graph' | 'layers' | 'blocks' | 'rows' | 'now' | 'timeOf'> {
  readonly runTimes: readonly number[];
  /** What is in view until the user zooms or pans. */
  readonly period: readonly [number, number];
}

/** Stations against time, with a switch for each of the given layers. */
export function TrainGraph({ runTimes, period, ...scene }: Props): ReactNode {
  const [box, { width, height, scale }] = useSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [zooming] = useState(() => zoom<HTMLCanvasElement, unknown>().scaleExtent([0.4, 12]));
  const [moved, setMoved] = useState<View>(zoomIdentity);
  const [hidden, setHidden] = useState<readonly string[]>(['alternative']);
  const [pointer, setPointer] = useState<{ x: number; y: number } | null>(null);
  const colours = useColours();
  const axes = axesOf(runTimes, period, { k: moved.k, x: moved.x / scale, y: moved.y / scale }, width, height);
  const layers = (Object.keys(PENS) as Layer[]).filter(
    (layer) => scene.layers.includes(layer) && !hidden.includes(layer),
  );
  const picked = pointer && pointer.x > MARGIN.left ? pick(scene.graph, layers, axes, pointer.x, pointer.y) : null;
  const density = scale * devicePixelRatio;

  useEffect(() => {
    zooming.on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => setMoved(transform));
    select(canvas.current!).call(zooming);
  }, [zooming]);
  useEffect(() => {
    // Time has no ends, but the line has.
    zooming.constrain((view, [, [, bottom]]) =>
      view.translate(0, (Math.min(0, Math.max(bottom * (1 - Math.max(1, view.k)), view.y)) - view.y) / view.k),
    );
  }, [zooming]);
  useLayoutEffect(() => {
    if (width === 0) return undefined;
    const frame = requestAnimationFrame(() => {
      const pen = canvas.current!.getContext('2d', { alpha: false })!;
      pen.setTransform(density, 0, 0, density, 0, 0);
      paint(pen, { ...scene, layers, blocks: hidden.includes('blocks') ? [] : scene.blocks, picked, colours }, axes);
    });
    return () => cancelAnimationFrame(frame);
  });

  const zoomBy = (factor: number): void => zooming.scaleBy(select(canvas.current!), factor);
  const reset = (): void => zooming.transform(select(canvas.current!), zoomIdentity);
  const onKey = (event: KeyboardEvent): void => {
    const [x, y] = PAN[event.key] ?? [];
    if (x !== undefined) zooming.translateBy(select(canvas.current!), (x * scale) / moved.k, (y! * scale) / moved.k);
    else if ('+=-'.includes(event.key)) zoomBy(event.key === '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
    else return;
    event.preventDefault();
  };
  const onMove = ({ nativeEvent: { offsetX, offsetY }, buttons }: PointerEvent): void =>
    setPointer(buttons === 0 ? { x: offsetX / scale, y: offsetY / scale } : null);
  const toggle = (key: string, name: string, sample: ReactNode): ReactNode => (
    <label key={key} className="row">
      <input
        type="checkbox"
        checked={!hidden.includes(key)}
        onChange={({ target }) => setHidden(target.checked ? hidden.filter((each) => each !== key) : [...hidden, key])}
      />
      <svg viewBox="0 0 26 10" aria-hidden>
        {sample}
      </svg>
      {name}
    </label>
  );

  return (
    <div className="train-graph">
      <div className="row small layers">
        {scene.layers.map((layer) => {
          const { name, colour, width: weight, dash } = PENS[layer];
          return toggle(
            layer,
            name,
            <path d="M0 5H26" stroke={colours[colour]} strokeWidth={weight} strokeDasharray={dash.join(' ')} />,
          );
        })}
        {toggle(
          'blocks',
          'Blockage',
          <path d="M1 1H25V9H1ZM1 9L9 1M9 9L17 1M17 9L25 1" fill="none" stroke={colours.bad} />,
        )}
        <span className="grow" />
        <button type="button" aria-label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
          −
        </button>
        <button type="button" aria-label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)}>
          +
        </button>
        <button type="button" onClick={reset}>
          Reset view
        </button>
      </div>
      <div ref={box} className="plot">
        <canvas
          ref={canvas}
          role="img"
          aria-label="Train graph. The arrow keys pan it, and plus and minus zoom."
          tabIndex={0}
          width={Math.round(width * density)}
          height={Math.round(height * density)}
          onKeyDown={onKey}
          onPointerMove={onMove}
          onPointerLeave={() => setPointer(null)}
        />
        {picked && pointer && (
          <p
            role="tooltip"
            className="card small"
            style={{
              top: Math.max(0, pointer.y - 54) * scale,
              ...(pointer.x > width / 2
                ? { right: (width - pointer.x + 10) * scale }
                : { left: (pointer.x + 10) * scale }),
            }}
          >
            <strong>{scene.graph.layers[picked.layer][picked.index]!.label}</strong>,{' '}
            {PENS[picked.layer].name.toLowerCase()}
            <br />
            {scene.timeOf(axes.time.invert(pointer.x))}, {scene.rows[Math.round(axes.row.invert(pointer.y))]?.name}
          </p>
        )}
      </div>
    </div>
  );
}
