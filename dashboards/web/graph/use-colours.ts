import { useEffect, useState } from 'react';
import { COLOURS, type Colour } from './paint.ts';

/** The style sheet's colours as a canvas needs them, which is resolved for the theme in use. */
export function useColours(): Record<Colour, string> {
  const [colours, setColours] = useState(resolved);
  useEffect(() => {
    const update = (): void => setColours(resolved());
    const [system, chosen] = [matchMedia('(prefers-color-scheme: dark)'), new MutationObserver(update)];
    system.addEventListener('change', update);
    chosen.observe(document.documentElement, { attributeFilter: ['data-theme'] });
    return () => {
      system.removeEventListener('change', update);
      chosen.disconnect();
    };
  }, []);
  return colours;
}

function resolved(): Record<Colour, string> {
  const probe = document.body.appendChild(document.createElement('i'));
  const colours = COLOURS.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(colours) as Record<Colour, string>;
}
