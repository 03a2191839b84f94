import type { Block, Config, Extension, Rule, Variable } from "./types.ts";

/** The config and all that it imports. */
export function importChain(config: Config | undefined): Config[] {
  return config ? [config, ...importChain(config.imported)] : [];
}

export function listVariables(blocks: readonly Block[]): Variable[] {
  return blocks.flatMap(({ parameters }) =>
    parameters.flatMap(({ choices }) => choices.flatMap(({ variables }) => variables)),
  );
}

/** Every variable that a job of the config or of its imports can have. */
export function allVariables(config: Config): Variable[] {
  return importChain(config).flatMap(({ matrix, include, extensions }) => [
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
