// The attachment that carries a run's jobs, and what earlier runs taught, to later runs. schemas/plan.schema.json describes it.
import validate from "#validators/plan";

/** The schema allows no more. */
export const MOST_SECONDS = 1e7;

export interface KnownPackage {
  readonly key: string;
  readonly path?: string;
  readonly seconds?: number;
}

interface Batch {
  readonly platform: string;
  readonly keys: readonly string[];
}

export interface TimedRun {
  readonly id: number;
  readonly jobs: readonly (Batch & { readonly seconds: number })[];
}

export interface Plan {
  readonly packages: readonly KnownPackage[];
  readonly jobs: readonly (Batch & { readonly name: string })[];
  readonly runs: readonly TimedRun[];
}

interface StoredBatch {
  platform: number;
  packages: number[];
}

interface StoredPlan {
  formatVersion: 1;
  packages: readonly KnownPackage[];
  platforms: string[];
  jobs: (StoredBatch & { name: string })[];
  runs: { id: number; jobs: (StoredBatch & { seconds: number })[] }[];
}

/** Undefined for anything that is not a plan of this version. A pull request's run may have written it. */
export function readPlan(data: unknown): Plan | undefined {
  if (!validate(data)) return undefined;
  const { packages, platforms, jobs, runs } = data as StoredPlan;
  const batches = [...jobs, ...runs.flatMap((run) => run.jobs)];
  const isInRange = (batch: StoredBatch): boolean =>
    batch.platform < platforms.length &&
    batch.packages.length > 0 &&
    batch.packages.every((index) => index < packages.length);
  if (!batches.every(isInRange)) return undefined;
  const expand = (batch: StoredBatch): Batch => ({
    platform: platforms[batch.platform]!,
    keys: batch.packages.map((index) => packages[index]!.key),
  });
  return {
    packages: packages.map(({ key, path, seconds }) => ({ key, path, seconds })),
    jobs: jobs.map((job) => ({ ...expand(job), name: job.name })),
    runs: runs.map(({ id, jobs: timed }) => ({
      id,
      jobs: timed.map((job) => ({ ...expand(job), seconds: job.seconds })),
    })),
  };
}

/** Gives each distinct name the next number. */
export class Numbering {
  readonly #numbers = new Map<string, number>();

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.of(name);
  }

  of(name: string): number {
    const number = this.#numbers.get(name) ?? this.#numbers.size;
    this.#numbers.set(name, number);
    return number;
  }

  get names(): string[] {
    return [...this.#numbers.keys()];
  }
}

export function writePlan({ packages, jobs, runs }: Plan): string {
  const byKey = new Map(packages.map((item) => [item.key, item]));
  const keys = new Numbering(byKey.keys());
  const platforms = new Numbering();
  const shrink = (batch: Batch): StoredBatch => ({
    platform: platforms.of(batch.platform),
    packages: batch.keys.map((key) => keys.of(key)),
  });
  const storedJobs = jobs.map((job) => ({ name: job.name, ...shrink(job) }));
  const storedRuns = runs.map(({ id, jobs: timed }) => ({
    id,
    jobs: timed.map((job) => ({ ...shrink(job), seconds: job.seconds })),
  }));
  const stored: StoredPlan = {
    formatVersion: 1,
    packages: keys.names.map((key) => byKey.get(key) ?? { key }),
    platforms: platforms.names,
    jobs: storedJobs,
    runs: storedRuns,
  };
  return JSON.stringify(stored);
}
