import { refuseTooManyJobs } from "./size-limits.ts";
import type { Block, Combination, Parameter } from "./types.ts";

/** Each of `left` with each of `right`, `right` changing fastest. */
export function join(left: readonly Combination[], right: readonly Combination[]): Combination[] {
  return left.flatMap((ours) => right.map((theirs) => ours.concat(theirs)));
}

export function productSize(parameters: readonly Parameter[]): number {
  return parameters.some(({ choices }) => choices.length === 0)
    ? 0
    : parameters.reduce((size, { choices }) => size * choices.length, 1);
}

/** The full product, the last parameter changing fastest. That of no parameters is one empty combination. */
export function product(parameters: readonly Parameter[]): Combination[] {
  return Array.from({ length: productSize(parameters) }, (_, index) => {
    const combination = parameters.map(({ choices }) => choices[0]!);
    for (let i = parameters.length - 1, rest = index; rest > 0; i--) {
      const { choices } = parameters[i]!;
      combination[i] = choices[rest % choices.length]!;
      rest = Math.floor(rest / choices.length);
    }
    return combination;
  });
}

export function selectAll({ parameters, location }: Block): Combination[] {
  refuseTooManyJobs(productSize(parameters), parameters.length, location);
  return parameters.length === 0 ? [] : product(parameters);
}

/** Walks the diagonal: job i takes choice i of every parameter, wrapping round the shorter ones. */
export function selectSparse(
  { parameters, location }: Block,
  isNonSparse: (parameter: Parameter) => boolean,
): Combination[] {
  if (parameters.length === 0 || productSize(parameters) === 0) return [];
  const full = parameters.filter(isNonSparse);
  const sparse = parameters.filter((parameter) => !isNonSparse(parameter));
  const length = sparse.reduce((longest, { choices }) => Math.max(longest, choices.length), 1);
  refuseTooManyJobs(productSize(full) * length, parameters.length, location);
  const diagonal = Array.from({ length }, (_, i) => sparse.map(({ choices }) => choices[i % choices.length]!));
  return join(product(full), diagonal);
}
