export { type Commit, findChanges, readCommit } from "./changes.ts";
export { Git, type GitCall, GitError } from "./git.ts";
export { type Change, DELETED, diffTrees, withChanges } from "./trees.ts";
export { ignoredPaths } from "./ignored.ts";
