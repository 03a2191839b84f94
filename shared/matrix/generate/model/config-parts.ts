import type { Block, Choice, Config, Extension, Rule, Variable } from "./types.ts";

/** The config and all that it imports. */
export function importChain(config: Config | undefined): Config[] {
  return config ? [config, ...importChain(config.imported)] : [];
}

export function listChoices(blocks: readonly Block[]): Choice[] {
  return blocks.flatMap(({ parameters }) => parameters.flatMap(({ choices }) => choices));
}

export function listVariables(blocks: readonly Block[]): Variable[] {
  return listChoices(blocks).flatMap(({ variables }) => variables);
}

/** The parts of a config that make jobs. */
export type JobSources = Pick<Config, "matrix" | "include" | "extensions" | "imported">;

/** Every variable that a job of the config or of its imports can have. */
export function allVariables(config: JobSources): Variable[] {
  return [config, ...importChain(config.imported)].flatMap(({ matrix, include, extensions }) => [
    ...listVariables([matrix, ...include]),
    ...addedBy(extensions),
  ]);
}

export function addedBy(extensions: readonly Extension[]): Variable[] {
  return extensions.flatMap(({ adds }) => [...adds.values()].flat());
}

/** The excludes and the constraints, in one form. */
export function listRules({ exclude, constraints }: Config): Rule[] {
  return [...exclude.map((block) => ({ when: [block], location: block.location })), ...constraints];
}
