// Installs the dependencies unless they are current, so that any npm script works on a fresh clone.
// Plain JavaScript, because it runs before anything that could compile TypeScript is there.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

function readPackages(lockfile) {
  try {
    return JSON.parse(readFileSync(new URL(`../${lockfile}`, import.meta.url), "utf8")).packages;
  } catch {
    return {};
  }
}

const installed = readPackages("node_modules/.package-lock.json");
const isCurrent = Object.entries(readPackages("package-lock.json")).every(
  ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
);
if (!isCurrent) {
  // The shell finds npm.cmd on Windows.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  process.exitCode = status ?? 1;
}
