export interface Measurement {
  readonly operations: number;
  readonly perSecond: number;
}

/** Recognizes any promise, including those of promise libraries. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}

/** Runs each task's operation over and over for a time. */
export async function loopFor(
  seconds: number,
  tasks: readonly (() => unknown)[],
  onProgress?: (line: string) => void,
): Promise<Measurement> {
  const start = performance.now();
  let end = start + seconds * 1000;
  let now = start;
  let total = 0;
  let totalAtLastReport = 0;
  let nextReport = start + 1000;

  async function loop(operation: () => unknown): Promise<void> {
    try {
      while (now < end) {
        const result = operation();
        if (isThenable(result)) await result;
        total++;
        now = performance.now();
        // Progress goes by the clock, because a timer never fires while the operations do not yield.
        if (now >= nextReport) {
          onProgress?.(`${total - totalAtLastReport}\t\t${total}\t\t${((total * 1000) / (now - start)).toFixed(2)}`);
          totalAtLastReport = total;
          nextReport = now + 1000 - ((now - start) % 1000);
        }
      }
    } catch (error) {
      // This stops the other tasks too.
      end = 0;
      throw error;
    }
  }

  onProgress?.("Current\t\tTotal\t\tAverage");
  // Wait for every task to stop before throwing, so that none is still running during the cleanup.
  for (const result of await Promise.allSettled(tasks.map(loop)))
    if (result.status === "rejected") throw result.reason as Error;
  // The tasks share one thread, so the rate is of all of them together, and not a sum of their own rates.
  return { operations: total, perSecond: (total * 1000) / (now - start) };
}

export function resultLine({ operations, perSecond }: Measurement): string {
  const seconds = (operations / perSecond).toFixed(2);
  return `Completed ${operations} operations in a weighted-average of ${seconds}s (${formatFigure(perSecond)} ops/s, ${formatFigure(1 / perSecond)} s/op)`;
}

/** Shows three decimals, or as many more as three significant digits take, up to 15. */
function formatFigure(value: number): string {
  const decimals = 2 - Math.floor(Math.log10(value));
  return value.toFixed(Math.max(3, Math.min(15, decimals)));
}
