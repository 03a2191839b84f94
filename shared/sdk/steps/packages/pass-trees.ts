// Moves the checkout between the passes' trees, and keeps `state.worktree` true to what it holds.
import { type Step, STEPS } from "../../report/index.ts";
import type { Pass } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";

/** A pass's files after the last step that ran a script on them. */
export function latestTree(pass: Pass): string {
  return pass[latestStep(pass)]!;
}

export function replaceLatestTree(pass: Pass, tree: string): void {
  pass[latestStep(pass)] = tree;
}

function latestStep(pass: Pass): Step {
  return STEPS.filter((step) => pass[step]).at(-1)!;
}

/** Puts a tree's files in the checkout, with nothing staged. */
export async function checkOutTree({ state, snapshots, sdk }: Context, tree: string): Promise<void> {
  if (state.worktree === tree) return;
  state.worktree = tree;
  await snapshots.switchTo(tree);
  await snapshots.unstage(sdk.isOurClone ? sdk.baseCommit : undefined);
}

/** Runs `change`, which may write to the checkout. Returns its result, and the tree that the checkout then holds. */
export async function changeCheckout<T>(
  { state, snapshots }: Context,
  change: () => Promise<T>,
): Promise<{ result: T; tree: string }> {
  // If `change` throws, the state must say that the checkout's content is not known.
  state.worktree = undefined;
  const result = await change();
  const tree = await snapshots.snapshot();
  state.worktree = tree;
  return { result, tree };
}
