// Configs that are within the stated limits and as hard as we could make them. Each must finish or be refused in time.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { DIST } from "../project.ts";
import { type Figure, folderWith } from "./measure.ts";

const range = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));
const block = (parameters: number, values: number): Record<string, string[]> =>
  Object.fromEntries(range(parameters, (p) => [`p${p}`, range(values, (v) => `v${v}`)]));
let seed = 1;
function randomBelow(bound: number): number {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}
const rules = (amount: number, keys: number, parameters: number, values: number): object[] =>
  range(amount, () =>
    Object.fromEntries(range(keys, () => [`p${randomBelow(parameters)}`, `v${randomBelow(values)}`])),
  );
/** Excludes that let no two of 14 parameters share one of 13 values: impossible, and slow for a search to prove so. */
const pigeons = range(14, (a) => range(a, (b) => range(13, (v) => ({ [`p${a}`]: `v${v}`, [`p${b}`]: `v${v}` })))).flat(
  2,
);

const CASES: Record<string, readonly [config: object | string, flags?: string]> = {
  "10,000 jobs, 1,000 excludes": [{ matrix: block(4, 10), exclude: rules(1000, 6, 4, 10) }],
  "100,000 jobs, 50,000 excludes": [{ matrix: block(5, 10), exclude: rules(50_000, 12, 5, 10) }],
  "100,000 jobs of 20 values": [{ matrix: { ...block(20, 1), ...block(5, 10) } }],
  "100,000 jobs of 30 values": [{ matrix: { ...block(30, 1), ...block(5, 10) } }],
  "100,000 jobs of one name": [
    { matrix: { ...block(20, 1), ...block(5, 10), p0: range(10, (v) => `${"x".repeat(100)}${v}`) } },
  ],
  "100,000 jobs of long text": [{ matrix: { ...block(5, 10), text: "\u4e2d".repeat(430) } }],
  "100,000 jobs of a wide group": [
    { matrix: { ...block(5, 10), G: { g: Object.fromEntries(range(50_000, (i) => [`g${i}`, i])) } } },
  ],
  "100,000 includes": [{ matrix: block(1, 5000), include: range(95_000, (i) => ({ p0: i })) }],
  "100,000 values, sparse, with excludes": [
    { matrix: block(1, 100_000), exclude: rules(50_000, 1, 1, 200_000) },
    "--selection sparse",
  ],
  "A YAML list of 3.8 MiB": [`matrix:\n  a: [${"1,".repeat(2_000_000)}]`],
  "A YAML list of 100,000": [`matrix:\n  a:\n${range(100_000, (i) => `  - v${i}\n`).join("")}`],
  "YAML that is all mistakes": [`matrix: [${",".repeat(990_000)}]`],
  "60 parameters, easy excludes": [
    { matrix: block(60, 4), exclude: range(59, (i) => ({ [`p${i}`]: "v0", [`p${i + 1}`]: "v1" })) },
    "--selection pairwise",
  ],
  "Excludes that defeat search": [{ matrix: block(14, 13), exclude: pigeons }, "--selection pairwise"],
  "Pairwise, 20,000 excludes": [{ matrix: block(30, 20), exclude: rules(20_000, 3, 30, 20) }, "--selection pairwise"],
  "Pairwise 2^700": [{ matrix: block(700, 2) }, "--selection pairwise"],
  "Pairwise 300^3": [{ matrix: block(3, 300) }, "--selection pairwise"],
  "3-wise 10^18": [{ matrix: block(18, 10) }, "--selection 3-wise"],
  "3-wise 2^90": [{ matrix: block(90, 2) }, "--selection 3-wise"],
  "3-wise 40^4": [{ matrix: block(4, 40) }, "--selection 3-wise"],
  "3-wise 5^30, 200 excludes": [{ matrix: block(30, 5), exclude: rules(200, 2, 30, 5) }, "--selection 3-wise"],
  "1-wise 50,000^2": [{ matrix: block(2, 50_000) }, "--selection 1-wise"],
  "10,000 non-sparse parts": [
    { matrix: { ...block(6, 2), ...block(2, 100) }, exclude: rules(300, 3, 6, 2) },
    "--selection pairwise --non-sparse p0 --non-sparse p1",
  ],
  "1,000 required, pairwise": [{ matrix: block(20, 10), require: rules(1000, 4, 20, 10) }, "--selection pairwise"],
  "1,000 required, sparse": [{ matrix: block(20, 10), require: rules(1000, 4, 20, 10) }, "--selection sparse"],
  "maxJobs 256 of 3-wise 8^12": [{ matrix: block(12, 8) }, "--selection 3-wise --max-jobs 256"],
  "5,000 named legs": [
    { matrix: Object.fromEntries(rules(5000, 30, 12, 6).entries()) },
    "--syntax azure-pipelines --selection pairwise",
  ],
  "5,000 GitHub includes": [{ matrix: { ...block(5, 10), include: rules(5000, 3, 9, 10) } }, "--syntax github"],
};

/** At the limits of size. They must stay accepted, so they run with Node's default heap and have no target. */
const LARGEST: typeof CASES = {
  "5,000,000 values": [{ matrix: { ...block(50, 1), ...block(5, 10) } }],
  "100,000,000 characters": [{ matrix: { ...block(5, 10), text: "x".repeat(940) } }],
  "3.3 MiB of YAML includes": [`include:\n${range(90_000, (i) => `- {a: v${i}, b: y, c: z, d: w, e: q}\n`).join("")}`],
};

const REPORT_MEMORY = `process.on("exit", () => require("fs").writeSync(3, String(process.resourceUsage().maxRSS)))`;

/** Says how a run ended, if that was with a result or a refusal. Returns undefined for a crash or a timeout. */
function describeEnd(status: number | null, stderr: string): string | undefined {
  if (status === 0) return "done";
  const refusal = /limit (?:of|is) [^.]*|Invalid YAML/.exec(stderr)?.[0];
  return status === 2 && refusal ? `refused: ${refusal}` : undefined;
}

export function benchHardMatrices(): Figure[] {
  return Object.entries({ ...CASES, ...LARGEST }).flatMap(([name, [config, flags]]) => {
    const hasTarget = name in CASES;
    const heap = hasTarget ? ["--max-old-space-size=512"] : [];
    const cwd = folderWith([
      ["config", typeof config === "string" ? config : JSON.stringify(config)],
      ["memory.cjs", REPORT_MEMORY],
    ]);
    const args = ["matrix", "--config", "config", "--explain", ...(flags?.split(" ") ?? [])];
    const start = performance.now();
    const { status, stderr, output } = spawnSync(
      process.execPath,
      [...heap, "--require", "./memory.cjs", join(DIST, "node", "engsys.cjs"), ...args],
      { cwd, stdio: ["ignore", "ignore", "pipe", "pipe"], encoding: "utf8", maxBuffer: 2 ** 28, timeout: 60_000 },
    );
    const seconds = (performance.now() - start) / 1000;
    const detail = describeEnd(status, stderr);
    return [
      {
        name,
        value: detail ? seconds : Infinity,
        unit: " s",
        most: hasTarget ? 10 : undefined,
        detail: detail ?? stderr.slice(0, 100),
      },
      { name: "", value: Number(output[3]) / 1024, unit: " MB", most: hasTarget ? 512 : undefined },
    ];
  });
}
