export type { Box } from "./cells.ts";
export { Constraints } from "./constraints.ts";
export { cover, type Covering, inOrder, MOST_IMPOSSIBLE_LISTED, topUp } from "./cover.ts";
export { packAll, packMost } from "./pack.ts";
export { type Problem, type Share, Space } from "./problem.ts";
export { AllowedRows, ListedRows, type Need, type RowSource } from "./source.ts";
export { Work } from "./work.ts";
