import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import validate from "#validators/sdk-suppressions";
import { InputError } from "../../../base/diagnostics/index.ts";
import { childOf, parentOf, readDocument } from "../../../base/files/index.ts";
import { breakingChangeLabel } from "../../config/index.ts";
import type { BreakingChange } from "../../report/index.ts";
import type { Context } from "../run/step-context.ts";
import { configsNamed } from "../packages/resolve-packages.ts";
import type { PackageState } from "../run/run-state.ts";

type Suppressions = Record<string, { package: string; "breaking-changes": string[] }[]>;

/** Major 0 or a pre-release tag. Python's `.post1` is no such tag. */
export function isBeta(version = ""): boolean {
  return /^v?(0(\.|$)|\d+(\.\d+)*(?![._-]?post)(-\w|[._]?(a|b|c|rc|dev|alpha|beta|pre)))/i.test(version);
}

/** Only Azure's own layout has planes. */
function isDataPlane({ state }: Context, { readmeMd, typespecProject }: PackageState): boolean {
  const segments = (path: string): string[] => path.split(/[\\/]/).filter(Boolean);
  const isAzureLayout = state.configs.every(({ path }) => path.startsWith("specification/"));
  return (
    readmeMd.length + typespecProject.length > 0 &&
    readmeMd.every((path) => segments(path).includes("data-plane")) &&
    typespecProject.every(
      (path) =>
        isAzureLayout &&
        !segments(path).at(-1)?.endsWith(".Management") &&
        !segments(path).includes("resource-manager"),
    )
  );
}

/** Decides for one package alone. `detected` is what the changelog script showed, when it matched `breakingChangeDetect`. */
export function judgeBreakingChange(
  context: Context,
  item: PackageState,
  detected?: readonly string[],
  hasSearched = false,
): BreakingChange {
  const isPresent = item.claimed.isBreaking || detected !== undefined;
  const presentSuppressions = suppressionsFor(context, item);
  // Only the generate output's items can be suppressed: those read from a changelog might not be all there are.
  const absentSuppressions = item.claimed.items.filter((line) => !presentSuppressions.includes(line));
  const isSuppressed = isPresent && item.claimed.items.length > 0 && absentSuppressions.length === 0;
  return {
    isPresent,
    isChecked: isPresent || hasSearched || item.claimed.isChecked,
    isSuppressed,
    earnsLabel: isPresent && !isSuppressed && !isDataPlane(context, item) && !isBeta(item.version),
    label: breakingChangeLabel(context.config, context.state.sdkName),
    items: item.claimed.items.length > 0 ? item.claimed.items : (detected ?? []),
    presentSuppressions,
    absentSuppressions,
  };
}

/** The package's lines in the sdk-suppressions.yaml beside each config that it came from. */
function suppressionsFor({ spec, state, recorder }: Context, item: PackageState): string[] {
  const paths = new Set(
    configsNamed(state.configs, item).map(({ path }) => childOf(parentOf(path), "sdk-suppressions.yaml")),
  );
  const lines = [...paths]
    .filter((path) => existsSync(join(spec.folder, path)))
    .flatMap((path) => {
      try {
        if (!lstatSync(join(spec.folder, path)).isFile())
          throw new InputError("This must be a file, not a link or a folder.", { path });
        const { suppressions } = readDocument(join(spec.folder, path), { shownAs: path }).check(validate) as {
          suppressions: Suppressions;
        };
        const entries = Object.hasOwn(suppressions, state.sdkName) ? suppressions[state.sdkName]! : [];
        return entries.filter((entry) => entry.package === item.name).flatMap((entry) => entry["breaking-changes"]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        recorder.caution({ ...error.diagnostic, message: `${error.diagnostic.message} It suppresses nothing.` });
        return [];
      }
    });
  return [...new Set(lines)];
}
