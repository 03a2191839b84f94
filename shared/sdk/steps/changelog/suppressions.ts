// sdk-suppressions.yaml, in which a spec's authors list the breaking changes that they intend.
import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import validate from "#validators/sdk-suppressions";
import { InputError } from "../../../base/diagnostics/index.ts";
import { childOf, parentOf, readDocument } from "../../../base/files/index.ts";
import { tryReading } from "../../../repository/packages/index.ts";
import { listSuppressionFiles, SUPPRESSIONS_FILE } from "../../plan/index.ts";
import { findOriginConfigs } from "../packages/resolve-packages.ts";
import type { PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";

interface Suppression {
  readonly package: string;
  readonly "breaking-changes": readonly string[];
}

/** The package's lines in the file beside each config that it came from. A file with a mistake only causes a warning. */
export function readSuppressedLines({ spec, state, recorder, config }: Context, item: PackageState): string[] {
  const configs = findOriginConfigs(state.configs, item);
  const besideConfigs = configs.map(({ path }) => childOf(parentOf(path), SUPPRESSIONS_FILE));
  const paths = new Set(config.definition ? listSuppressionFiles(config.definition) : besideConfigs);
  const suppressions = [...paths].flatMap((path) => {
    const { value, problem } = tryReading(() => readSuppressionFile(spec.folder, path, state.sdkName));
    if (problem) recorder.warnAndNote({ ...problem, message: `${problem.message} It suppresses nothing.` });
    return value ?? [];
  });
  const own = suppressions.filter((suppression) => suppression.package === item.name);
  return [...new Set(own.flatMap((suppression) => suppression["breaking-changes"]))];
}

function readSuppressionFile(specFolder: string, path: string, sdkName: string): Suppression[] {
  const file = join(specFolder, path);
  if (!existsSync(file)) return [];
  if (!lstatSync(file).isFile()) throw new InputError("This must be a file, not a link or a folder.", { path });
  const { suppressions } = readDocument(file, { shownAs: path }).check(validate) as {
    suppressions: Record<string, Suppression[]>;
  };
  return Object.hasOwn(suppressions, sdkName) ? suppressions[sdkName]! : [];
}
