export { findChanges, readCommit } from "./changes.ts";
export { Git, GitError } from "./git.ts";
export { type Change, DELETED, diffTrees, withChanges } from "./trees.ts";
