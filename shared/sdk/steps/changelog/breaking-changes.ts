import { breakingChangeLabel } from "../../config/index.ts";
import type { BreakingChange } from "../../report/index.ts";
import type { PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import type { Detection } from "./changelog-output.ts";
import { readSuppressedLines } from "./suppressions.ts";

/** Decides for one package, from what the generate output claimed and what was detected in the changelog script's. */
export function judgeBreakingChange(context: Context, item: PackageState, detection?: Detection): BreakingChange {
  const { claimed } = item;
  const isPresent = claimed.isBreaking || (detection?.isBreaking ?? false);
  const presentSuppressions = readSuppressedLines(context, item);
  // Only the generate output's items can be suppressed: those read from a changelog might not be all there are.
  const hasClaimedItems = claimed.items.length > 0;
  const absentSuppressions = claimed.items.filter((line) => !presentSuppressions.includes(line));
  const isSuppressed = isPresent && hasClaimedItems && absentSuppressions.length === 0;
  return {
    isPresent,
    isChecked: isPresent || detection !== undefined || claimed.isChecked,
    isSuppressed,
    earnsLabel:
      isPresent &&
      !isSuppressed &&
      !isDataPlane(context, item) &&
      !isBeta(context.state.change?.releasedVersion ?? item.version),
    label: breakingChangeLabel(context.config, context.state.sdkName),
    items: hasClaimedItems ? claimed.items : (detection?.items ?? []),
    presentSuppressions,
    absentSuppressions,
  };
}

/** Whether the version has major 0 or a pre-release tag. Python's `.post1` is not such a tag. */
export function isBeta(version = ""): boolean {
  const isMajorZero = /^v?0(\.|$)/i.test(version);
  return isMajorZero || /^v?\d+(\.\d+)*(?![._-]?post)(-\w|[._]?(a|b|c|rc|dev|alpha|beta|pre))/i.test(version);
}

/** Whether everything that the package was generated from is a data-plane API, as opposed to a management one. */
function isDataPlane({ state }: Context, { readmeMd, typespecProject }: PackageState): boolean {
  // A TypeSpec project is data-plane unless its path says otherwise, but only Azure's own layout has planes.
  const isAzureLayout = state.configs.every(({ path }) => path.startsWith("specification/"));
  return (
    readmeMd.length + typespecProject.length > 0 &&
    readmeMd.every((path) => splitPath(path).includes("data-plane")) &&
    typespecProject.every((path) => isAzureLayout && !isManagementProject(path))
  );
}

function isManagementProject(path: string): boolean {
  const segments = splitPath(path);
  return segments.at(-1)?.endsWith(".Management") || segments.includes("resource-manager");
}

function splitPath(path: string): string[] {
  return path.split(/[\\/]/).filter(Boolean);
}
