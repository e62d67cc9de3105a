import type { ReactNode } from 'react';

export function Desk(): ReactNode {
  return <main className="centred">Use turnback query, or turnback report.</main>;
}
