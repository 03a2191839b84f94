import validateOutput from "#validators/generate-output";
import type { Diagnostic } from "../../../base/diagnostics/index.ts";
import type { Document, Validator } from "../../../base/files/index.ts";
import { tryReading } from "../../../repository/packages/index.ts";
import type { Exchange } from "./exchange.ts";

/** Scripts write a list of texts in any of these ways. */
export type Texts = (string | null)[] | string | null;

/** A package as the generate output describes it. */
export interface ListedPackage {
  /** Never from a script. See OutputPackage. */
  readonly branchKey?: string;
  /** Why the description cannot be used. */
  readonly problem?: Diagnostic;
  readonly path: Texts;
  readonly packageName?: string | null;
  readonly result?: "succeeded" | "warning" | "failed" | null;
  readonly readmeMd?: Texts;
  readonly typespecProject?: Texts;
  readonly version?: string | null;
  readonly language?: string | null;
  readonly changelog?: {
    readonly content: string | null;
    readonly hasBreakingChange?: boolean | null;
    readonly breakingChangeItems?: Texts;
  } | null;
  readonly artifacts?: Texts;
  readonly apiViewArtifact?: string | null;
  readonly installInstructions?: { readonly full: string | null; readonly lite?: string | null } | null;
}

/** A plain list, without nulls and empty texts. */
export function toList(value?: Texts): string[] {
  return [value].flat().filter((text): text is string => Boolean(text));
}

/** Checks one package against the whole output's schema, with the errors' paths starting at the package. */
const validatePackage: Validator = (item: unknown) => {
  const isValid = validateOutput({ packages: [item] });
  validatePackage.errors = validateOutput.errors?.map((error) => ({
    ...error,
    instancePath: error.instancePath.replace("/packages/0", ""),
  }));
  return isValid;
};

/** Each package is checked alone, so that a mistake in one fails no other. */
export function readListedPackages(exchange: Exchange, output: Document): ListedPackage[] {
  const packages = output.at("packages");
  // This throws, with the schema's account of what is wrong.
  if (packages.root?.kind !== "list") output.check(validateOutput);
  return packages.items().map((item) => {
    const { value, problem } = tryReading(() => exchange.check(item, validatePackage) as ListedPackage);
    if (value) return value;
    // The name and the paths are enough to report the failure under the package.
    const paths = item.at("path").items();
    return { packageName: item.at("packageName").text(), path: paths.map((path) => path.text()), problem };
  });
}
