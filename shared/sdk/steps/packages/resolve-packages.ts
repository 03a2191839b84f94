// From a package as the generate output lists it to a package of the run.
import { basename } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { nameOf, tidyRelativePath } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { inferLanguage } from "../../config/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { emptyRecord, IssueRecorder } from "../run/issue-recorder.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { type ListedPackage, type Texts, toList } from "../scripts/generate-output.ts";
import { toOrigins } from "../scripts/script-inputs.ts";
import { pathInCheckout } from "./checkout-paths.ts";

const MAX_NAME_LENGTH = 200;

type Origins = Pick<PackageState, "readmeMd" | "typespecProject">;
type PackagePaths = Pick<PackageState, "paths" | "listedArtifacts" | "listedApiView">;

/** Checks what a script said of a package of the latest pass. Whatever is wrong fails the package, and nothing else. */
export async function resolvePackage(
  { sdk, state, host, config }: Context,
  listed: ListedPackage,
  configs: readonly SpecConfig[],
): Promise<PackageState> {
  const name = listed.packageName || nameAfterFolder(listed) || state.sdkName;
  const recorder = new IssueRecorder(emptyRecord(), host, name);
  if (listed.problem) recorder.error(listed.problem);
  if (listed.result === "failed") recorder.error({ message: "generateScript reported that this package failed." });
  if (listed.result === "warning") recorder.warn({ message: "generateScript reported a warning for this package." });

  const checked = await recorder.recordFailure(() => {
    checkName(name);
    return checkPaths(sdk.root, listed);
  });
  const paths = checked ?? { paths: [], listedArtifacts: [] };
  const origins = readOrigins(listed);
  const hasOrigins = origins.readmeMd.length + origins.typespecProject.length > 0;
  return {
    name,
    branchKey: config.definition && listed.branchKey,
    folder: pickMainFolder(paths.paths),
    ...paths,
    pass: state.passes.length - 1,
    version: listed.version || undefined,
    language: listed.language || inferLanguage(state.sdkName),
    ...(hasOrigins ? origins : toOrigins(configs)),
    claimed: readBreakingChangeClaim(listed),
    steps: { generate: { ...recorder.record, facts: readFacts(listed) } },
  };
}

/** The first path that goes through a folder named sdk, or else the first path. */
function pickMainFolder(paths: readonly string[]): string {
  return paths.find((path) => path.split(/[\\/]/).includes("sdk")) ?? paths[0] ?? "";
}

/** The main folder's own name, or "" when it has none, as `.` and `..` do not. */
function nameAfterFolder(listed: ListedPackage): string {
  const folder = pickMainFolder(toList(listed.path));
  // A path that is absolute or climbs out cannot be tidied.
  return nameOf(tidyRelativePath(folder) ?? "") || basename(folder).replace(/^\.*$/, "");
}

function checkName(name: string): void {
  const hasControlCharacter = /\p{Cc}/u.test(name);
  if (name.length > MAX_NAME_LENGTH || hasControlCharacter || tidyRelativePath(name) !== name)
    throw new RunError(`The name ${quote(name)} cannot be a folder inside the staging folder.`);
}

function checkPaths(root: string, listed: ListedPackage): PackagePaths {
  const inCheckout = (paths?: Texts): string[] => [...new Set(toList(paths).map((path) => pathInCheckout(root, path)))];
  const paths = inCheckout(listed.path);
  if (paths.length === 0) throw new RunError("generateScript gave this package no path.");
  return { paths, listedArtifacts: inCheckout(listed.artifacts), listedApiView: inCheckout(listed.apiViewArtifact)[0] };
}

function readBreakingChangeClaim({ changelog }: ListedPackage): PackageState["claimed"] {
  const { hasBreakingChange = null, breakingChangeItems = null } = changelog ?? {};
  const items = toList(breakingChangeItems);
  return {
    isBreaking: hasBreakingChange ?? items.length > 0,
    items,
    isChecked: hasBreakingChange !== null || breakingChangeItems !== null,
  };
}

function readFacts({ changelog, installInstructions }: ListedPackage): PackageFacts {
  const { full, lite } = installInstructions ?? {};
  return {
    changelog: changelog?.content ?? undefined,
    instructions: full ? { full, lite: lite ?? undefined } : undefined,
  };
}

/** The readmes and TypeSpec projects that a package says it was generated from. */
export function readOrigins(listed: ListedPackage): Origins {
  return { readmeMd: toList(listed.readmeMd), typespecProject: toList(listed.typespecProject) };
}

/** The configs among a package's origins. The Go SDK's script leaves out the leading `specification/`, so that is ignored. */
export function findOriginConfigs(
  configs: readonly SpecConfig[],
  { readmeMd, typespecProject }: Origins,
): SpecConfig[] {
  const projectFiles = typespecProject.map(
    (folder) => `${folder.replace(/[\\/]+(tspconfig\.yaml)?$/, "")}/tspconfig.yaml`,
  );
  const named = new Set(
    [...readmeMd, ...projectFiles].map((path) =>
      path.replaceAll("\\", "/").replace(/^(\.\/|(.*\/)?specification\/)/, ""),
    ),
  );
  return configs.filter(({ path }) => named.has(path.replace(/^specification\//, "")));
}
