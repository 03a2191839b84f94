import { rmSync } from "node:fs";
import { join } from "node:path";
import {
  engsysProcess,
  type Figure,
  folderWith,
  git,
  inEmptyNodes,
  median,
  type Process,
  ratio,
  timeOnce,
  writeFiles,
} from "./measure.ts";

const SCRIPTS = {
  "init.sh": `echo '{}' > "$2"`,
  "generate.sh": `list=; for s in $(sed -n 's|.*specification/\\([^/]*\\)/readme.md.*|\\1|p' "$1" | sort -u); do
    mkdir -p sdk/$s; echo new > sdk/$s/api; list="$list\${list:+,}{\\"path\\":[\\"sdk/$s\\"]}"; done; echo "{\\"packages\\":[$list]}" > "$2"`,
  "build.sh": 'echo built > "$1/built"',
  "changelog.sh": "echo '- Added'",
  "install.sh": `echo '{"full":"Install it"}' > "$2"`,
};

/** A run from a fresh clone with all five scripts, and the same script calls made by a shell alone. */
function scenario(services: number, generationCallMode: string): () => number {
  const script = (name: string): object => ({ path: `sh ${name}.sh` });
  const config = {
    advancedOptions: { generationCallMode },
    initOptions: { initScript: script("init") },
    generateOptions: { generateScript: script("generate") },
    packageOptions: { buildScript: script("build"), changelogScript: script("changelog") },
    artifactOptions: { installInstructionScript: script("install") },
  };
  const names = Array.from({ length: services }, (_, i) => `service${i}`);
  const root = folderWith([
    ...Object.entries({ ...SCRIPTS, "swagger_to_sdk_config.json": JSON.stringify(config) }).map(
      ([name, text]) => [`org/sdk.git/${name}`, text] as const,
    ),
    ["spec/specificationRepositoryConfiguration.json", JSON.stringify({ sdkRepositoryMappings: { sdk: "org/sdk" } })],
  ]);

  for (const folder of ["spec", "org/sdk.git"]) git(join(root, folder), "init -qb main", "add .", "commit -qm start");
  writeFiles(
    root,
    names.map((name) => [
      `spec/specification/${name}/readme.md`,
      "```yaml $(swagger-to-sdk)\nswagger-to-sdk:\n  - repo: sdk\n```\n",
    ]),
  );
  git(join(root, "spec"), "checkout -qb pr", "add .", "commit -qm change");

  const ours = engsysProcess(
    ["sdk", "run", "--spec", "spec", "--sdk", "sdk", "--git-url", "."],
    root,
    new RegExp(`succeeded, ${services} package`),
  );
  const passes = generationCallMode === "one-per-config" ? services : 1;
  const calls = [
    "sh init.sh - out",
    ...Array<string>(passes).fill("sh generate.sh ../sdk_tmp/generateInput.json out"),
    ...names.flatMap(() => ["sh build.sh .", "sh changelog.sh", "sh install.sh - out"]),
  ];
  const scriptsAlone: Process = {
    argv: ["sh", "-ec", `${calls.join(";")};echo done`],
    cwd: join(root, "sdk-work/sdk"),
    prints: /done/,
  };
  return () => {
    rmSync(join(root, "sdk-work"), { recursive: true, force: true });
    return timeOnce(ours) - timeOnce(scriptsAlone);
  };
}

/** From generated files to a pushed branch, against git alone. The generator's own time is left out on both sides. */
function manyFiles(files: number): Figure {
  const generator = `const fs = require("fs");
    for (let i = 0; i < ${files}; i++) {
      if (i % 100 === 0) fs.mkdirSync("sdk/" + i / 100, { recursive: true });
      fs.writeFileSync("sdk/" + Math.floor(i / 100) + "/m" + i + ".ts", ("export const m" + i + " = 1;\\n").repeat(20));
    }`;
  const definition = { sdks: { sdk: { spec: "api.yaml", output: "sdk", generate: "node generate.cjs" } } };
  const prepare = (): string => {
    const root = folderWith(
      Object.entries({
        "api/generate.cjs": generator,
        "api/api.yaml": "",
        "api/engsys-sdk.yml": JSON.stringify(definition),
      }),
    );
    git(
      join(root, "api"),
      "init -qb main",
      "add .",
      "commit -qm start",
      "clone -q --bare . ../org/api.git",
      "remote add origin ../org/api.git",
    );
    return join(root, "api");
  };
  const ours = prepare();
  writeFiles(ours, [["api.yaml", "changed"]]);
  git(ours, "checkout -qb pr", "commit -qam change");
  const theirs = prepare();
  const shell = (script: string): Process => ({
    argv: ["sh", "-ec", `${script}; echo done`],
    cwd: theirs,
    prints: /done/,
  });
  const generating = timeOnce(shell("node generate.cjs"));
  const plain = timeOnce(
    shell(
      "git add .; git -c user.name=b -c user.email=b@example.invalid -c gc.auto=0 commit -qm sdk; git push -q origin HEAD:refs/heads/sdk",
    ),
  );
  const whole = timeOnce(
    engsysProcess(["sdk", "run", "--pr", "1", "--publish", "branches"], ours, /succeeded, 1 package/),
  );
  return ratio("50,000 generated files / git add, commit and push", whole - generating, plain, 3);
}

export function benchSdk(): Figure[] {
  const overhead = (services: number, mode: string, rounds: number): number =>
    median(Array.from({ length: rounds }, scenario(services, mode)));
  return [
    inEmptyNodes("Overhead for 1 service", overhead(1, "one-for-all-configs", 15), 7.5),
    ...["one-for-all-configs", "one-per-config"].flatMap((mode) => {
      const fifty = overhead(50, mode, 3);
      const hundred = overhead(100, mode, 3);
      return [
        inEmptyNodes(`Overhead for 100, ${mode}`, hundred),
        { name: `100 services / 50, ${mode}`, value: hundred / fifty, unit: "x", most: 2.2 },
      ];
    }),
    manyFiles(50_000),
  ];
}
