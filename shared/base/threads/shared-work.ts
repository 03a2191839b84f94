import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parentPort, Worker, workerData } from "node:worker_threads";

/** Reads files below a root. What it gives must survive JSON. */
type FileWork<Result> = (root: string, paths: readonly string[]) => Result[];

export interface Plan<Result> {
  readonly work: FileWork<Result>;
  /** The code of a worker that passes the same function to `serveBatches`. */
  readonly workerSource: string;
  /** As many files as take about as long as starting a thread. */
  readonly filesBeforeThreads: number;
  readonly mostWorkers: number;
  readonly batchFiles: number;
  /** With this many batches waiting for every worker, the calling thread does the next itself. */
  readonly backlogBatches: number;
}

interface Batch {
  /** Joined by NUL, since one string crosses threads faster than many. */
  readonly paths: string;
  /** Shared memory: the first thread to set it does the batch. */
  readonly taken: Int32Array;
}

function take({ paths, taken }: Batch): string[] {
  return Atomics.exchange(taken, 0, 1) === 0 ? paths.split("\0") : [];
}

/** Works on files while a walk is still finding them: on this thread and, once there are many, on others too. */
export class SharedWork<Result> {
  files = 0;
  #paths: string[] = [];
  readonly #results: Result[] = [];
  #workers: { worker: Worker; backlog: Batch[]; reply: Promise<unknown[]> }[] = [];

  constructor(
    private readonly root: string,
    private readonly plan: Plan<Result>,
  ) {}

  add(path: string): void {
    const { filesBeforeThreads, batchFiles, backlogBatches } = this.plan;
    this.#paths.push(path);
    if (++this.files === filesBeforeThreads) this.#startWorkers();
    if (this.files < filesBeforeThreads || this.#paths.length < batchFiles) return;
    for (const { backlog } of this.#workers)
      while (backlog[0] && Atomics.load(backlog[0].taken, 0) === 1) backlog.shift();
    const free = this.#workers.find(({ backlog }) => backlog.length < backlogBatches);
    if (free) {
      const batch = { paths: this.#paths.join("\0"), taken: new Int32Array(new SharedArrayBuffer(4)) };
      free.backlog.push(batch);
      free.worker.postMessage(batch);
    } else {
      this.#work(this.#paths);
    }
    this.#paths = [];
  }

  /** All results, in no particular order. This thread takes back what the workers have not reached. */
  async finish(): Promise<Result[]> {
    for (const { worker } of this.#workers) worker.postMessage(null);
    this.#work(this.#paths);
    for (const { backlog } of this.#workers) for (const batch of backlog.toReversed()) this.#work(take(batch));
    const theirs = await Promise.all(
      this.#workers.map(async ({ reply }) => JSON.parse((await reply)[0] as string) as Result[]),
    );
    return this.#results.concat(...theirs);
  }

  /** Call in a `finally`, or an error would leave the threads keeping the process alive. */
  stop(): void {
    for (const { worker } of this.#workers) void worker.terminate();
  }

  #work(paths: readonly string[]): void {
    this.#results.push(...this.plan.work(this.root, paths));
  }

  #startWorkers(): void {
    this.#workers = Array.from({ length: Math.min(this.plan.mostWorkers, availableParallelism() - 1) }, () => {
      const worker = new Worker(this.plan.workerSource, {
        eval: true,
        execArgv: [],
        trackUnmanagedFds: false,
        workerData: this.root,
      });
      const reply = once(worker, "message");
      // A worker that dies fails the work when `finish` awaits it, not before.
      reply.catch(() => undefined);
      return { worker, backlog: [], reply };
    });
  }
}

/** The worker's side. A message of null asks for the results. */
export function serveBatches(work: FileWork<unknown>): void {
  const results: unknown[] = [];
  parentPort!.on("message", (batch: Batch | null) => {
    // For many small objects, JSON is quicker than a structured clone.
    if (batch === null) parentPort!.postMessage(JSON.stringify(results));
    else results.push(...work(workerData as string, take(batch)));
  });
}
