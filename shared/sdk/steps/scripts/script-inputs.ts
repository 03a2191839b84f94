import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { parentOf } from "../../../base/files/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { encodePath } from "../../../base/text/index.ts";
import type { Context } from "../run/step-context.ts";

/** The configs as scripts name them: readmes by file, and TypeSpec projects by folder. */
export function originsOf(configs: readonly SpecConfig[]): { readmeMd: string[]; typespecProject: string[] } {
  return {
    readmeMd: configs.filter(({ kind }) => kind === "readme").map(({ path }) => path),
    typespecProject: configs.filter(({ kind }) => kind === "typespec").map(({ path }) => parentOf(path) || "."),
  };
}

const triggerOf = ({ spec }: Context): string => (spec.isMerged ? "continuousIntegration" : "pullRequest");

export function downloadBase({ state, work }: Context): string {
  const { downloadUrlPrefix = pathToFileURL(join(work.out, OUT_FILES.staged)).href } = state.settings;
  return /[/=]$/.test(downloadUrlPrefix) ? downloadUrlPrefix : `${downloadUrlPrefix}/`;
}

/** `stagedName` is the package's folder among the staged artifacts. Generate is told only the folder above them. */
export function installInstructionInput(context: Context, stagedName?: string): object {
  const { downloadCommandTemplate } = context.state.settings;
  const base = downloadBase(context);
  return {
    isPublic: context.spec.isPublic,
    downloadUrlPrefix: stagedName ? `${base}${encodePath(stagedName)}/` : base,
    downloadCommandTemplate: downloadCommandTemplate ?? 'curl -L "{URL}" -o {FILENAME}',
    trigger: triggerOf(context),
  };
}

export function generateInput(context: Context, configs: readonly SpecConfig[], dryRun: boolean): object {
  const { spec, sdk, state } = context;
  const { runMode, apiVersion, sdkReleaseType, autorestConfig } = state.settings;
  const { readmeMd, typespecProject } = originsOf(configs);
  return {
    dryRun,
    specFolder: relative(sdk.root, spec.folder).replaceAll("\\", "/") || ".",
    headSha: spec.commit,
    headRef: spec.headRef,
    repoHttpsUrl: spec.httpsUrl,
    trigger: triggerOf(context),
    runMode: runMode ?? (spec.isMerged ? "release" : spec.pr === undefined ? "local" : "spec-pull-request"),
    changedFiles: [...new Set(configs.flatMap(({ changedFiles }) => changedFiles))],
    relatedReadmeMdFiles: readmeMd.length > 0 ? readmeMd : undefined,
    relatedTypeSpecProjectFolder: typespecProject.length > 0 ? typespecProject : undefined,
    installInstructionInput: installInstructionInput(context),
    autorestConfig,
    apiVersion,
    sdkReleaseType,
  };
}
