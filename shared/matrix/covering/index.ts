export { type Box, FREE } from "./cells.ts";
export { Constraints } from "./constraints.ts";
export { cover, type Covering, sortRows, MOST_IMPOSSIBLE_LISTED, topUp } from "./cover.ts";
export { packAll, packMost } from "./pack.ts";
export { type Problem, type Share, TupleSpace } from "./problem.ts";
export { AllowedRows, ListedRows, type Target, type RowSource } from "./row-source.ts";
export { Effort } from "./effort.ts";
