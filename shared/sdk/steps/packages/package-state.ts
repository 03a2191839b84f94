// What the steps so far have recorded of a package.
import { STEPS } from "../../report/index.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";

export function hasFailed({ steps }: PackageState): boolean {
  return Object.values(steps).some(({ errors }) => errors.length > 0);
}

/** Merges the facts of all steps. A later step's replace an earlier one's. */
export function collectFacts({ steps }: PackageState): PackageFacts {
  return STEPS.reduce<PackageFacts>((facts, step) => ({ ...facts, ...steps[step]?.facts }), {});
}

/** A package's paths as a script's arguments. None can be taken for an option. */
export function pathArguments({ paths }: PackageState): string[] {
  return paths.map((path) => {
    if (path === "") return ".";
    return path.startsWith("-") ? `./${path}` : path;
  });
}

/** The package's folder among the staged artifacts, without what Windows forbids in a name. */
export function stagedName({ name }: PackageState): string {
  return name.replace(/[:*?"<>|]/g, "_");
}
