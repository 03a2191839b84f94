export interface Measurement {
  readonly operations: number;
  readonly perSecond: number;
}

/** Also true of the promises that libraries make themselves. */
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
  let [total, reported, nextReport, now] = [0, 0, start + 1000, start];

  async function loop(operation: () => unknown): Promise<void> {
    try {
      while (now < end) {
        const result = operation();
        if (isThenable(result)) await result;
        total++;
        now = performance.now();
        // By the clock and not a timer, which operations that never yield would starve.
        if (now >= nextReport) {
          onProgress?.(`${total - reported}\t\t${total}\t\t${((total * 1000) / (now - start)).toFixed(2)}`);
          [reported, nextReport] = [total, now + 1000 - ((now - start) % 1000)];
        }
      }
    } catch (error) {
      end = 0;
      throw error;
    }
  }

  onProgress?.("Current\t\tTotal\t\tAverage");
  // Every task has stopped before a failure goes on to the cleanup.
  for (const result of await Promise.allSettled(tasks.map(loop)))
    if (result.status === "rejected") throw result.reason as Error;
  // The tasks share one thread, so adding up rates of their own would count its time more than once.
  return { operations: total, perSecond: (total * 1000) / (now - start) };
}

export function resultLine({ operations, perSecond }: Measurement): string {
  const fixed = (value: number): string => value.toFixed(Math.max(3, Math.min(15, 2 - Math.floor(Math.log10(value)))));
  return `Completed ${operations} operations in a weighted-average of ${(operations / perSecond).toFixed(2)}s (${fixed(perSecond)} ops/s, ${fixed(1 / perSecond)} s/op)`;
}
