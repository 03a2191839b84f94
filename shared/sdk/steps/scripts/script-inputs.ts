// The JSON that scripts get in their input files.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parentOf } from "../../../base/files/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { encodePath } from "../../../base/text/index.ts";
import type { Spec } from "../run/run-state.ts";
import { type Context, pathForScript } from "../run/step-context.ts";

/** The configs as scripts name them: readmes by file, and TypeSpec projects by folder. */
export function toOrigins(configs: readonly SpecConfig[]): { readmeMd: string[]; typespecProject: string[] } {
  return {
    readmeMd: configs.filter(({ kind }) => kind === "readme").map(({ path }) => path),
    typespecProject: configs.filter(({ kind }) => kind === "typespec").map(({ path }) => parentOf(path) || "."),
  };
}

function triggerName({ isMerged }: Spec): string {
  return isMerged ? "continuousIntegration" : "pullRequest";
}

function defaultRunMode({ isMerged, pr }: Spec): string {
  if (isMerged) return "release";
  return pr === undefined ? "local" : "spec-pull-request";
}

/** The URL of the staged artifacts, ready for a path to be appended. One that ends in `=` takes the path as a query. */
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
    trigger: triggerName(context.spec),
  };
}

export function generateInput(context: Context, configs: readonly SpecConfig[], dryRun: boolean): object {
  const { spec, sdk, state } = context;
  const { runMode, apiVersion, sdkReleaseType, autorestConfig } = state.settings;
  const { readmeMd, typespecProject } = toOrigins(configs);
  return {
    dryRun,
    specFolder: pathForScript(sdk, spec.folder) || ".",
    headSha: spec.commit,
    headRef: spec.headRef,
    repoHttpsUrl: spec.httpsUrl,
    trigger: triggerName(context.spec),
    runMode: runMode ?? defaultRunMode(spec),
    changedFiles: [...new Set(configs.flatMap(({ changedFiles }) => changedFiles))],
    relatedReadmeMdFiles: readmeMd.length > 0 ? readmeMd : undefined,
    relatedTypeSpecProjectFolder: typespecProject.length > 0 ? typespecProject : undefined,
    installInstructionInput: installInstructionInput(context),
    autorestConfig,
    apiVersion,
    sdkReleaseType,
  };
}
