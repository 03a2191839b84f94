// This folder is bundled apart and loaded late. A class of ours that it imported would exist twice, so it takes only types.
export { Annealer } from "./anneal.ts";
export { TargetGoal, TupleGoal } from "./goals.ts";
export { completeGreedily, stepsPerRow } from "./greedy.ts";
export { Random } from "./random.ts";
export { findLowerBound, smallCovering } from "./small-covering.ts";
