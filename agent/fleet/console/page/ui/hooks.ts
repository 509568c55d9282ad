import { useEffect, useRef, useState } from "preact/hooks";

/** The answer to a request. While a newer one is under way, it is the last that came. */
export interface Loaded<T> {
  readonly value?: T | undefined;
  readonly error?: Error | undefined;
  readonly isBusy: boolean;
}

/**
 * Loads something, and again whenever `inputs` change. Requests go one at a time, after a pause
 * for typing, and the answer to earlier inputs is never laid over later ones.
 */
export function useLoaded<T>(
  load: (() => Promise<T>) | false | undefined,
  inputs: readonly unknown[],
  { pauseMs = 0 } = {},
): Loaded<T> {
  const [answer, setAnswer] = useState<{ value?: T; error?: Error; inputs?: readonly unknown[] }>(
    {},
  );
  const queue = useRef<Promise<void>>(Promise.resolve());
  useEffect(() => {
    if (!load) return setAnswer({});
    let isCurrent = true;
    const run = async (): Promise<void> => {
      if (!isCurrent) return;
      const result = await load().then((value) => ({ value }), (error: Error) => ({ error }));
      if (isCurrent) setAnswer({ ...result, inputs });
    };
    const pause = setTimeout(() => queue.current = queue.current.then(run), pauseMs);
    return () => {
      isCurrent = false;
      clearTimeout(pause);
    };
  }, [!load, ...inputs]);
  if (!load) return { isBusy: false };
  const isBusy = !inputs.every((input, index) => answer.inputs?.[index] === input) ||
    !answer.inputs;
  return { value: answer.value, error: answer.error, isBusy };
}
