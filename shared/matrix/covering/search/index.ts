// This folder is bundled apart and loaded late. From outside it, import only types and constants: a class would exist twice.
export { Annealer } from "./anneal.ts";
export { TargetGoal, TupleGoal } from "./goals.ts";
export { completeGreedily, stepsPerRow } from "./greedy.ts";
export { Random } from "./random.ts";
export { findLowerBound, smallCovering } from "./small-covering.ts";
