import validateOutput from "#validators/generate-output";
import type { Diagnostic } from "../../../base/diagnostics/index.ts";
import type { Document, Validator } from "../../../base/files/index.ts";
import { tryReading } from "../../../repository/packages/index.ts";
import type { Exchange } from "./run-script.ts";

export type Texts = (string | null)[] | string | null;

/** A package as the generate output describes it. */
export interface Listed {
  /** Why its entry cannot be used. */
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

export const textsOf = (value?: Texts): string[] =>
  [value ?? []].flat().filter((text): text is string => Boolean(text));

const validatePackage: Validator = (item: unknown) => {
  const isValid = validateOutput({ packages: [item] });
  validatePackage.errors = validateOutput.errors?.map((error) => ({
    ...error,
    instancePath: error.instancePath.replace("/packages/0", ""),
  }));
  return isValid;
};

/** Each package is checked alone, so that a mistake in one entry fails no other. */
export function readListed(exchange: Exchange, document: Document): Listed[] {
  const list = document.at("packages");
  if (list.root?.kind !== "list") document.check(validateOutput);
  return list.items().map((item) => {
    const { value, problem } = tryReading(() => exchange.check(item, validatePackage) as Listed);
    return (
      value ?? {
        packageName: item.at("packageName").text(),
        path: item
          .at("path")
          .items()
          .map((path) => path.text()),
        problem,
      }
    );
  });
}
