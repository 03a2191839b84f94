export { authorizationOf, gitOfBuild, gitReaching, proxyFor, usableToken } from "./access.ts";
export { isHttp, projectInAzureUrl, repoInUrl } from "./urls.ts";
export { checkoutAround, SUBMODULE, SYMBOLIC_LINK, type Tracked, trackedFiles } from "./checkout.ts";
export { chooseBase, compare, type Comparison, NoDefaultBase, openCheckout } from "./comparison.ts";
export { type Commit, findBase, findChanges, findCommit, firstParent, readCommit } from "./changes.ts";
export { Git, type GitCall, GitError } from "./git.ts";
export {
  type Change,
  checkOutFiles,
  DELETED,
  type Difference,
  diffTrees,
  parseRawDiff,
  RAW_DIFF,
  withChanges,
} from "./trees.ts";
export { ignoredAmong, ignoredPaths, markedBinary } from "./ignored.ts";
export { ScratchCheckout } from "./scratch-checkout.ts";
export {
  type Answer,
  compareRun,
  findLastAncestor,
  type NoComparison,
  type RunHistory,
  type SuccessfulRun,
} from "./run-base.ts";
