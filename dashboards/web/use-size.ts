import { useLayoutEffect, useRef, useState, type RefObject } from 'react';

/** Drawings are laid out for this size of text, and grow with it on a wall. */
const USUAL_FONT = 14;

export interface Size {
  readonly width: number;
  readonly height: number;
  /** CSS pixels to each of those units. */
  readonly scale: number;
}

export function useSize<Box extends HTMLElement>(): [RefObject<Box | null>, Size] {
  const box = useRef<Box>(null);
  const [size, setSize] = useState({ width: 0, height: 0, scale: 1 });
  useLayoutEffect(() => {
    const element = box.current!;
    const observer = new ResizeObserver(() => {
      const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_FONT;
      setSize({
        width: Math.floor(element.clientWidth / scale),
        height: Math.floor(element.clientHeight / scale),
        scale,
      });
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [box, size];
}
