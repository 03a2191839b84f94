import type { Environment } from "../../../base/command/index.ts";
import { InputError, type Location } from "../../../base/diagnostics/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import type { Combination } from "../model/types.ts";
import { rewriteValues } from "./rewrite-values.ts";

const PREFIX = "env:";

/** Turns each `env:NAME` into that variable's value. */
export function resolveEnvironment(combinations: readonly Combination[], env: Environment): readonly Combination[] {
  const lookUp = (name: string): string | undefined => (Object.hasOwn(env, name) && env[name]) || undefined;
  const missing = new Map<string, Location>();
  const resolved = rewriteValues(combinations, (variables) =>
    variables.map(({ value, location }) => {
      if (typeof value !== "string" || !value.startsWith(PREFIX)) return undefined;
      const name = value.slice(PREFIX.length);
      const text = lookUp(name);
      if (!text && !missing.has(name)) missing.set(name, location);
      return text ? { text, by: value } : undefined;
    }),
  );
  if (missing.size === 0) return resolved;

  const names = [...missing.keys()];
  const respelt = names.map((name) => name.replace(/[. ]/g, "_").toUpperCase()).find(lookUp);
  const hint = respelt ? ` Pipeline variables arrive in upper case: did you mean ${quote(PREFIX + respelt)}?` : "";
  throw new InputError(
    `The config needs environment variables that are unset or empty: ${listOf(names.map(quote))}. Set them, or keep the references with skipEnvironmentVariables (--skip-env).${hint}`,
    missing.get(names[0]!),
  );
}
