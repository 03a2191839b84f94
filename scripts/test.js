// Runs the test files in parallel against the last package. Usage: node scripts/test.js [--slow]
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { join } from "node:path";

const isSlow = process.argv.includes("--slow");
const folder = join(import.meta.dirname, "..", "test");
// The longest go first, so that no core waits for the last. Those in project/ load ESLint and TypeScript,
// after which their worker is slow to start a process.
function rank(path) {
  if (path.startsWith("sdk")) return 0;
  return path.startsWith("project") ? 2 : 1;
}
const files = readdirSync(folder, { recursive: true })
  .filter((path) => path.endsWith(".test.js"))
  .sort((a, b) => rank(a) - rank(b))
  .map((path) => join(folder, path))
  .filter((path) => !isSlow || readFileSync(path, "utf8").includes("@slow"));

const mocha = createRequire(import.meta.url).resolve("mocha/bin/mocha.js");
// One more than the cores, because many tests wait for a timer or a child.
const parallel = ["--parallel", `--jobs=${availableParallelism() + 1}`];
const choice = ["--fgrep=@slow", ...(isSlow ? [] : ["--invert"])];
const { status } = spawnSync(process.execPath, [mocha, ...parallel, ...choice, ...files], { stdio: "inherit" });
process.exitCode = status ?? 1;
