// Prints the measured figures beside their targets. Usage: npm run bench -- [AREA]...
import { cpus } from "node:os";
import { textTable } from "../../shared/base/text/index.ts";
import { benchApiDiff } from "./api-diff.ts";
import { benchChecks } from "./checks.ts";
import { benchCovering } from "./covering.ts";
import { benchHardMatrices } from "./hard-matrices.ts";
import { benchLibrary } from "./library.ts";
import { benchLinks } from "./links.ts";
import { benchMatrix } from "./matrix.ts";
import type { Figure } from "./measure.ts";
import { benchPrMatrix } from "./pr-matrix.ts";
import { benchReferences } from "./references.ts";
import { benchTimings } from "./timings.ts";
import { benchSdk } from "./sdk.ts";
import { benchVerdicts } from "./verdicts.ts";

const AREAS: Record<string, () => Figure[] | Promise<Figure[]>> = {
  matrix: benchMatrix,
  covering: benchCovering,
  "hard-matrices": benchHardMatrices,
  "pr-matrix": benchPrMatrix,
  references: benchReferences,
  timings: benchTimings,
  checks: benchChecks,
  links: benchLinks,
  sdk: benchSdk,
  "api-diff": benchApiDiff,
  verdicts: benchVerdicts,
  library: benchLibrary,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(AREAS);
console.log(
  `Node ${process.version}, ${process.platform}, ${cpus().length} x ${cpus()[0]?.model ?? "unknown processor"}`,
);
for (const area of chosen) {
  const bench = AREAS[area];
  if (!bench) throw new Error(`The areas are ${Object.keys(AREAS).join(", ")}.`);
  const rows = (await bench()).map(({ name, value, unit, most, detail = "" }) => [
    name,
    `${Number(value.toPrecision(3))}${unit}`,
    most === undefined ? "" : `${most}${unit} ${value <= most ? "met" : "MISSED"}`,
    detail,
  ]);
  console.log(`\n${textTable([area, "Measured", "Target", ""], rows)}`);
}
