// The changelog of an SDK that has no command for it, from its OpenAPI description.
import { formatDiagnostic } from "../../../base/diagnostics/index.ts";
import { type ApiChange, formatNotes, isBreaking } from "../../api/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import { compareWithEarlier } from "../packages/api-changes.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { findBaseCommit } from "../scripts/spec-paths.ts";
import { judgeBreakingChange } from "./breaking-changes.ts";

const MOST_CHANGES_KEPT = 1000;
const MOST_OPERATIONS_KEPT = 50;

export async function describeApiChanges(
  context: Context,
  item: PackageState,
  definition: SdkDefinition,
): Promise<PackageFacts> {
  const { spec, sdk, state, recorder, scriptLog, host } = context;
  const baseCommit = findBaseCommit(spec);
  const atBase = state.baseTrees?.[item.pass] ?? sdk.baseCommit;
  const { changes, problem } = await compareWithEarlier(
    context,
    definition,
    baseCommit,
    spec.isMerged ? sdk.baseCommit : atBase,
  );
  if (problem) {
    const note = `The API was not compared. ${formatDiagnostic(problem)}`;
    recorder.note([note]);
    await scriptLog.write(note);
  }
  if (!changes) return { breaking: judgeBreakingChange(context, item) };

  const judge = (found: readonly ApiChange[]): ReturnType<typeof judgeBreakingChange> => {
    const items = [...new Set(found.filter(isBreaking).map(({ message }) => host.secrets.redact(message)))];
    return judgeBreakingChange(context, { ...item, claimed: { isBreaking: items.length > 0, isChecked: true, items } });
  };
  const breaking = judge(changes);
  // A release holds earlier merges too, whose breaking changes must not label this pull request.
  const isCumulative = breaking.earnsLabel && baseCommit !== spec.baseCommit;
  const own = isCumulative
    ? (await compareWithEarlier(context, definition, spec.baseCommit, atBase)).changes
    : undefined;
  const hasUnknown = changes.some(({ level }) => level === "unknown");
  return {
    apiChanges: changes.slice(0, MOST_CHANGES_KEPT).map((change) => ({
      ...change,
      message: host.secrets.redact(change.message),
      operations: change.operations.slice(0, MOST_OPERATIONS_KEPT),
    })),
    changelog: host.secrets.redact(formatNotes(changes)) || "No change to the API.",
    breaking: {
      ...breaking,
      earnsLabel: (own ? judge(own) : breaking).earnsLabel,
      isChecked: breaking.isPresent || !hasUnknown,
    },
  };
}
