// Plain, slow definitions that the matrix generator is held to.
export const SELECTIONS = ["1-wise", "pairwise", "3-wise"];

export const subsets = (items, size) =>
  size === 0 ? [[]] : items.flatMap((item, i) => subsets(items.slice(i + 1), size - 1).map((rest) => [item, ...rest]));

/** The tuples that jobs hold. An axis is a list of variables, and each tuple also holds the `fixed` ones. */
export function tuplesIn(jobs, axes, strength, fixed = []) {
  const sets = subsets(axes, Math.min(strength, axes.length));
  return new Set(
    jobs.flatMap((job) =>
      sets.map((set) => JSON.stringify([...fixed, ...set.flat()].map((name) => [name, job[name]]))),
    ),
  );
}

/** Every job of a block. */
export const multiplyOut = (block) =>
  Object.entries(block).reduce(
    (jobs, [name, values]) => jobs.flatMap((job) => [values].flat().map((value) => ({ ...job, [name]: value }))),
    [{}],
  );

/** Whether a job has one of the block's values for each of its variables. */
export const holds = (job, block) => Object.entries(block).every(([name, value]) => [value].flat().includes(job[name]));

/** A config in which this is false is refused. */
export const canEachThenMatch = (jobs, constraints) =>
  constraints.every((rule) => jobs.some((job) => holds(job, rule.then)));

export const allowedBy = ({ matrix, exclude = [], constraints = [] }) =>
  multiplyOut(matrix).filter(
    (job) =>
      !exclude.some((block) => holds(job, block)) &&
      constraints.every((rule) => !holds(job, rule.if) || holds(job, rule.then)),
  );

/** Equal for jobs with the same variables, in any order. */
export const jobText = (job) => JSON.stringify(Object.entries(job).sort());
