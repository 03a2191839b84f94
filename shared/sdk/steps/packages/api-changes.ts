// What a change does to the API of an SDK that engsys-sdk.yml defines.
import { join } from "node:path";
import { type Diagnostic, EngsysError, InputError } from "../../../base/diagnostics/index.ts";
import { childOf, isFile, pathFrom } from "../../../base/files/index.ts";
import { checkoutAround, Git } from "../../../repository/git/index.ts";
import { type ApiChange, compareApis, Description, isOpenApi, withFilesAt } from "../../api/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import type { Context } from "../run/step-context.ts";
import { findSpecPrefix } from "../scripts/spec-paths.ts";

/** It has neither when there is nothing to compare: the spec is not OpenAPI, or is new. */
export interface ApiComparison {
  readonly changes?: readonly ApiChange[];
  readonly problem?: Diagnostic;
}

/**
 * Compares the spec with what it was at `commit`. A description that generate emits is instead compared with the one in
 * `sdkTree`, a tree or commit of the SDK's checkout.
 */
export async function compareWithEarlier(
  context: Context,
  definition: SdkDefinition,
  commit: string,
  sdkTree: string,
): Promise<ApiComparison> {
  try {
    const { openapi } = definition;
    return {
      changes: await (openapi
        ? compareEmitted(context, definition, openapi, sdkTree)
        : compareSpec(context, definition, commit)),
    };
  } catch (error) {
    if (!(error instanceof EngsysError) || context.host.cancellation().aborted) throw error;
    return { problem: error.diagnostic };
  }
}

async function compareSpec(
  { spec, state, host }: Context,
  definition: SdkDefinition,
  commit: string,
): Promise<ApiChange[] | undefined> {
  if (!isOpenApi(join(spec.folder, definition.spec))) return undefined;
  const root = checkoutAround(spec.folder) ?? spec.folder;
  const prefix = findSpecPrefix(spec);
  const show = (path: string): string => pathFrom(prefix, path);
  const after = new Description(join(root, prefix, definition.spec), { root, show });
  const formerPaths = [definition.spec, state.change?.baseDefinition?.spec ?? definition.spec];
  const git = new Git(root, host.env, host.cancellation());
  return withFilesAt(git, commit, (folder) =>
    compareWithFirst(
      folder,
      formerPaths.map((path) => childOf(prefix, path)),
      after,
      show,
    ),
  );
}

async function compareEmitted(
  { sdk, snapshots }: Context,
  { output }: SdkDefinition,
  openapi: string,
  tree: string,
): Promise<ApiChange[] | undefined> {
  const path = [openapi, childOf(output, openapi)].find((each) => isFile(join(sdk.root, each)));
  if (!path) throw new InputError('generate did not write this file, which "openapi" names.', { path: openapi });
  const after = new Description(join(sdk.root, path), { root: sdk.root, show: String });
  const changes = await withFilesAt(snapshots.git, tree, (folder) => compareWithFirst(folder, [path], after, String));
  if (changes) return changes;
  throw new InputError(
    "There is no earlier form of this file to compare with. It must be in the output, and git must not ignore it.",
    { path },
  );
}

function compareWithFirst(
  root: string,
  paths: readonly string[],
  after: Description,
  show: (path: string) => string,
): ApiChange[] | undefined {
  const file = paths.map((path) => join(root, path)).find(isFile);
  return file === undefined ? undefined : compareApis(new Description(file, { root, show, isOld: true }), after);
}
