import { HttpError } from '../api/http-error.ts';

/** Lets only so many tasks be in hand. One whose asker has gone keeps its place until it ends. */
export function atMost(most: number, things: string): <Result>(task: () => Promise<Result>) => Promise<Result> {
  let inHand = 0;
  return async (task) => {
    if (inHand >= most) throw new HttpError(429, `${most} ${things} are in hand already; try again in a moment`);
    inHand++;
    try {
      return await task();
    } finally {
      inHand--;
    }
  };
}
