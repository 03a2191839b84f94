export interface Measurement {
  readonly operations: number;
  readonly perSecond: number;
}

/** Runs each task's operation over and over for a time. The rate is the sum of each task's own, over its own time. */
export async function loopFor(
  seconds: number,
  tasks: readonly (() => unknown)[],
  onProgress?: (line: string) => void,
): Promise<Measurement> {
  const start = performance.now();
  let end = start + seconds * 1000;
  let [total, reported, nextReport] = [0, 0, start + 1000];

  async function loop(operation: () => unknown): Promise<number> {
    let done = 0;
    let now: number;
    try {
      do {
        const result = operation();
        if (result instanceof Promise) await result;
        done++;
        total++;
        now = performance.now();
        // By the clock and not a timer, which operations that never yield would starve.
        if (now >= nextReport) {
          onProgress?.(`${total - reported}\t\t${total}\t\t${((total * 1000) / (now - start)).toFixed(2)}`);
          [reported, nextReport] = [total, now + 1000 - ((now - start) % 1000)];
        }
      } while (now < end);
    } catch (error) {
      end = 0;
      throw error;
    }
    return (done * 1000) / (now - start);
  }

  onProgress?.("Current\t\tTotal\t\tAverage");
  // Every task has stopped before a failure goes on to the cleanup.
  const results = await Promise.allSettled(tasks.map((operation) => Promise.resolve().then(() => loop(operation))));
  const rates = results.map((result) => {
    if (result.status === "rejected") throw result.reason as Error;
    return result.value;
  });
  return { operations: total, perSecond: rates.reduce((sum, rate) => sum + rate, 0) };
}

export function resultLine({ operations, perSecond }: Measurement): string {
  const fixed = (value: number): string => value.toFixed(Math.max(3, Math.min(15, 2 - Math.floor(Math.log10(value)))));
  return `Completed ${operations} operations in a weighted-average of ${(operations / perSecond).toFixed(2)}s (${fixed(perSecond)} ops/s, ${fixed(1 / perSecond)} s/op)`;
}
