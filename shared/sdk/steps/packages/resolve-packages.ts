import { basename, isAbsolute, join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import {
  ancestorsOf,
  asOnDisk,
  nameOf,
  relativeInside,
  staysInside,
  tidyRelativePath,
} from "../../../base/files/index.ts";
import type { Change } from "../../../repository/git/index.ts";
import { listFolder } from "../../../repository/packages/index.ts";
import { languageOf } from "../../config/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Context } from "../run/step-context.ts";
import { type Listed, type Texts, textsOf } from "../scripts/generate-output.ts";
import { emptyRecord, Recorder } from "../run/issue-recorder.ts";
import { matching } from "../scripts/run-script.ts";
import { originsOf } from "../scripts/script-inputs.ts";
import type { PackageState } from "../run/run-state.ts";

function fromRoot(root: string, path: string): string | undefined {
  return tidyRelativePath(isAbsolute(path) ? (relativeInside(root, path) ?? "..") : path);
}

/** A script's path from the SDK's root. Throws if it would lead out of the checkout or into .git, also through a link. */
export function pathInCheckout(root: string, path: string): string {
  const tidy = fromRoot(root, path);
  if (tidy === undefined || !staysInside(root, join(root, tidy)))
    throw new RunError(`The path ${quote(path)} leads out of the SDK checkout.`);
  return asOnDisk(root, tidy);
}

const folderAmong = (paths: readonly string[]): string | undefined =>
  paths.find((path) => path.split(/[\\/]/).includes("sdk")) ?? paths[0];

/** Checks what a script said of a package. Whatever is wrong fails the package, and nothing else. */
export async function toPackage(
  context: Context,
  listed: Listed,
  configs: readonly SpecConfig[],
): Promise<PackageState> {
  const { sdk, state, host } = context;
  const given = textsOf(listed.path);
  const name =
    listed.packageName ||
    nameOf(tidyRelativePath(folderAmong(given) ?? "") ?? "") ||
    basename(folderAmong(given) ?? "").replace(/^\.*$/, "") ||
    state.sdkName;
  const record = emptyRecord();
  const recorder = new Recorder(record, host, name);
  if (listed.problem) recorder.error(listed.problem);
  if (listed.result === "failed") recorder.error({ message: "generateScript reported that this package failed." });
  if (listed.result === "warning") recorder.warn({ message: "generateScript reported a warning for this package." });

  const checked = await recorder.attempt(() => {
    if (name.length > 200 || /\p{Cc}/u.test(name) || tidyRelativePath(name) !== name)
      throw new RunError(`The name ${quote(name)} cannot be a folder inside the staging folder.`);
    if (given.length === 0) throw new RunError("generateScript gave this package no path.");
    const inCheckout = (paths?: Texts): string[] => [
      ...new Set(textsOf(paths).map((path) => pathInCheckout(sdk.root, path))),
    ];
    return {
      paths: inCheckout(given),
      listedArtifacts: inCheckout(listed.artifacts),
      listedApiView: inCheckout(listed.apiViewArtifact)[0],
    };
  });

  const origins = { readmeMd: textsOf(listed.readmeMd), typespecProject: textsOf(listed.typespecProject) };
  const items = textsOf(listed.changelog?.breakingChangeItems);
  const instructions = listed.installInstructions?.full
    ? { full: listed.installInstructions.full, lite: listed.installInstructions.lite ?? undefined }
    : undefined;
  return {
    name,
    folder: folderAmong(checked?.paths ?? []) ?? "",
    ...(checked ?? { paths: [], listedArtifacts: [] }),
    pass: state.passes.length - 1,
    version: listed.version || undefined,
    language: listed.language || languageOf(state.sdkName),
    ...(origins.readmeMd.length + origins.typespecProject.length > 0 ? origins : originsOf(configs)),
    claimed: {
      isBreaking: listed.changelog?.hasBreakingChange ?? items.length > 0,
      items,
      isChecked: (listed.changelog?.hasBreakingChange ?? listed.changelog?.breakingChangeItems ?? null) !== null,
    },
    steps: { generate: { ...record, facts: { changelog: listed.changelog?.content ?? undefined, instructions } } },
  };
}

/** Adds a package for each folder that the search finds above a changed file, unless the output already describes it. */
export function withSearchedPackages(
  { config, sdk }: Context,
  listed: readonly Listed[],
  changes: readonly Change[],
): Listed[] {
  const search = config.packageSearch;
  if (!search) return [...listed];
  const verdicts = new Map<string, boolean>();
  const isPackage = (folder: string): boolean => {
    if (!verdicts.has(folder))
      verdicts.set(folder, folder !== "" && matching(listFolder(sdk.root, folder).files, search.regex).length > 0);
    return verdicts.get(folder)!;
  };
  const found = new Set(changes.flatMap(({ path }) => ancestorsOf(path).find(isPackage) ?? []));
  const described = listed.map((item) => {
    const folder = textsOf(item.path)
      .map((path) => fromRoot(sdk.root, path) ?? "")
      .filter((path) => found.delete(path))[0];
    return folder && !item.packageName ? { ...item, packageName: search.namePrefix + nameOf(folder) } : item;
  });
  return [
    ...described,
    ...Array.from(found, (folder) => ({ path: [folder], packageName: search.namePrefix + nameOf(folder) })),
  ];
}

/** The configs that a package names as its origin. Go has left out the leading `specification/`. */
export function configsNamed(
  configs: readonly SpecConfig[],
  { readmeMd, typespecProject }: Pick<PackageState, "readmeMd" | "typespecProject">,
): SpecConfig[] {
  const paths = [
    ...readmeMd,
    ...typespecProject.map((folder) => `${folder.replace(/[\\/]+(tspconfig\.yaml)?$/, "")}/tspconfig.yaml`),
  ];
  const spellings = new Set(
    paths.map((path) => path.replaceAll("\\", "/").replace(/^(\.\/|(.*\/)?specification\/)/, "")),
  );
  return configs.filter(({ path }) => spellings.has(path.replace(/^specification\//, "")));
}
