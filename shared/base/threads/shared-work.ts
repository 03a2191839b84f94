import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parentPort, Worker, workerData } from "node:worker_threads";

/** Reads files below a root. Its results cross threads as JSON. */
type FileProcessor<Result> = (root: string, paths: readonly string[]) => Result[];

export interface Plan<Result> {
  readonly work: FileProcessor<Result>;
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

interface WorkerState {
  readonly worker: Worker;
  /** The batches that were sent to the worker, oldest first. */
  readonly backlog: Batch[];
  readonly reply: Promise<unknown[]>;
}

/** Claims a batch for this thread. Returns its paths, or none if another thread was first. */
function claim({ paths, taken }: Batch): string[] {
  const wasFree = Atomics.exchange(taken, 0, 1) === 0;
  return wasFree ? paths.split("\0") : [];
}

/** Processes files while a walk is still finding them: on this thread and, once there are many, on others too. */
export class SharedWork<Result> {
  files = 0;
  #paths: string[] = [];
  readonly #results: Result[] = [];
  #workers: WorkerState[] = [];

  constructor(
    private readonly root: string,
    private readonly plan: Plan<Result>,
  ) {}

  add(path: string): void {
    const { filesBeforeThreads, batchFiles } = this.plan;
    this.#paths.push(path);
    this.files++;
    if (this.files === filesBeforeThreads) this.#startWorkers();
    if (this.files < filesBeforeThreads || this.#paths.length < batchFiles) return;
    const free = this.#findFreeWorker();
    if (free) {
      const batch = { paths: this.#paths.join("\0"), taken: new Int32Array(new SharedArrayBuffer(4)) };
      free.backlog.push(batch);
      free.worker.postMessage(batch);
    } else {
      this.#processHere(this.#paths);
    }
    this.#paths = [];
  }

  /** All results, in no particular order. This thread takes back what the workers have not reached. */
  async finish(): Promise<Result[]> {
    for (const { worker } of this.#workers) worker.postMessage(null);
    this.#processHere(this.#paths);
    for (const { backlog } of this.#workers) for (const batch of backlog.toReversed()) this.#processHere(claim(batch));
    const theirs = await Promise.all(
      this.#workers.map(async ({ reply }) => JSON.parse((await reply)[0] as string) as Result[]),
    );
    return this.#results.concat(...theirs);
  }

  /** Call in a `finally`, or an error would leave the threads keeping the process alive. */
  stop(): void {
    for (const { worker } of this.#workers) void worker.terminate();
  }

  #findFreeWorker(): WorkerState | undefined {
    // Forget the batches that the workers have claimed.
    for (const { backlog } of this.#workers)
      while (backlog[0] && Atomics.load(backlog[0].taken, 0) === 1) backlog.shift();
    return this.#workers.find(({ backlog }) => backlog.length < this.plan.backlogBatches);
  }

  #processHere(paths: readonly string[]): void {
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
      // A worker's failure is thrown when `finish` awaits the reply, not before.
      reply.catch(() => undefined);
      return { worker, backlog: [], reply };
    });
  }
}

/** The worker's side. A message of null asks for the results. */
export function serveBatches(processFiles: FileProcessor<unknown>): void {
  const port = parentPort;
  if (!port) throw new Error("serveBatches must run on a worker thread.");
  const results: unknown[] = [];
  port.on("message", (batch: Batch | null) => {
    // For many small objects, JSON is quicker than a structured clone.
    if (batch === null) port.postMessage(JSON.stringify(results));
    else results.push(...processFiles(workerData as string, claim(batch)));
  });
}
