import assert from "node:assert/strict";
import { formatMatrix, generateMatrix } from "../../shared/index.ts";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import { folderWith } from "./folders.js";

/** Generates from a config written to m.json. `files` adds others beside it. */
export function generate(config, { files, ...options } = {}) {
  const matrix = generateMatrix({
    configPath: "m.json",
    cwd: folderWith({ "m.json": config, ...files }),
    env: {},
    ...options,
  });
  return {
    ...matrix,
    names: matrix.jobs.map(({ name }) => name),
    json: JSON.parse(formatMatrix(matrix)),
    warnings: matrix.warnings.map((warning) => formatDiagnostic(warning)),
  };
}

export function assertRefuses(config, options, message) {
  assert.throws(() => generate(config, options), { name: "InputError", message });
}

export const range = (length) => [...Array(length).keys()];

/** A block with parameters p0, p1, ... of these sizes. */
export function blockOf(sizes) {
  return Object.fromEntries(sizes.map((size, p) => [`p${p}`, Array.from({ length: size }, (_, v) => `v${v}`)]));
}
