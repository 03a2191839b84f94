// A spec repository, an SDK repository with real scripts, and bare remotes for both.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import { runSdkAutomation } from "../../shared/index.ts";
import { folderWith, read } from "./folders.js";
import { commit, copyAsBare, git, repositoryWith } from "./git.js";
import { BARE_ENV } from "./processes.js";

export const SDK = "azure-sdk-for-js";
export const readmeFor = (...sdks) =>
  `# API\n\n\`\`\`yaml $(swagger-to-sdk)\nswagger-to-sdk:\n${sdks.map((sdk) => `  - repo: ${sdk}\n`).join("")}\`\`\`\n`;
export const readmeOf = (service) => `specification/${service}/resource-manager/readme.md`;

/** What a script's body can use. It runs in the script's process, so it names nothing outside itself. */
function scriptTools(name, require) {
  const fs = require("node:fs");
  const path = require("node:path");
  const args = process.argv.slice(2);
  const input = args.at(-1).endsWith("Output.json") ? JSON.parse(fs.readFileSync(args.at(-2), "utf8")) : undefined;
  fs.appendFileSync(
    path.join(process.env.TMPDIR, "..", "calls.jsonl"),
    `${JSON.stringify({ name, args, input, env: process.env, cwd: process.cwd() })}\n`,
  );
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  };
  /** One package for each config, whose code is the service's api.txt. A line "-x" there is a breaking change. */
  const generate = () =>
    [...(input.relatedReadmeMdFiles ?? []), ...(input.relatedTypeSpecProjectFolder ?? [])].map((config) => {
      const service = config.split("/")[1];
      const isReadme = config.endsWith(".md");
      const api = fs.readFileSync(
        path.join(input.specFolder, isReadme ? path.dirname(config) : config, "api.txt"),
        "utf8",
      );
      if (!input.dryRun) write(`sdk/${service}/api.txt`, api);
      const breakingChangeItems = api.match(/(?<=^-).+/gm) ?? [];
      return {
        packageName: `@x/${service}`,
        path: [`sdk/${service}`],
        version: "2.0.0",
        [isReadme ? "readmeMd" : "typespecProject"]: [config],
        changelog: { content: api, hasBreakingChange: breakingChangeItems.length > 0, breakingChangeItems },
        installInstructions: { full: `Get ${service} in full`, lite: `Get ${service}` },
      };
    });
  return { fs, require, args, input, write, generate, output: (value) => write(args.at(-1), JSON.stringify(value)) };
}

/** The group of the SDK config that holds each script. */
const GROUPS = {
  init: "initOptions",
  generate: "generateOptions",
  build: "packageOptions",
  changelog: "packageOptions",
  installInstruction: "artifactOptions",
};

/** `scripts` has a function for each script, or `{ run, ...settings }`. `config` is merged into the SDK config. */
export function sdkFiles(scripts = {}, config = {}) {
  const files = { ".gitignore": "dist/\n" };
  const content = structuredClone(config);
  for (const [name, script] of Object.entries({
    generate: ({ output, generate }) => output({ packages: generate() }),
    ...scripts,
  })) {
    const { run, ...settings } = typeof script === "function" ? { run: script } : script;
    // tsx wraps the functions that it compiles in calls to __name.
    files[`eng/${name}.cjs`] = `const __name = (named) => named;\n(${run})((${scriptTools})("${name}", require));`;
    content[GROUPS[name]] = {
      [`${name}Script`]: { path: `node eng/${name}.cjs`, ...settings },
      ...content[GROUPS[name]],
    };
  }
  return { ...files, "swagger_to_sdk_config.json": content };
}

/** The calls of all scripts in a work folder, or of the one with this name, each with its arguments, input and environment. */
export function readCalls(work, name) {
  if (!existsSync(join(work, "calls.jsonl"))) return [];
  const calls = read(work, "calls.jsonl").trim().split("\n").map(JSON.parse);
  return calls.filter((call) => !name || call.name === name);
}

/** By default the pull request changes the services a and b, and breaks a. */
export function sdkWorld({ scripts, config, sdk = {}, spec = {}, change, mapping = {} } = {}) {
  const root = folderWith();
  const remote = (name) => join(root, "remotes", `${name}.git`);
  const make = (name, files) => {
    mkdirSync(join(root, name));
    return repositoryWith(files, join(root, name));
  };
  const services = Object.fromEntries(
    ["a", "b"].flatMap((name) => [
      [readmeOf(name), readmeFor(SDK)],
      [`specification/${name}/resource-manager/api.txt`, "old"],
    ]),
  );
  const repoConfig = { sdkRepositoryMappings: { [SDK]: { mainRepository: "org/sdk", ...mapping } } };
  const world = {
    root,
    remote,
    work: join(root, "work"),
    spec: make("spec", { "specificationRepositoryConfiguration.json": repoConfig, ...services, ...spec }),
    sdk: make("sdk", { "sdk/a/api.txt": "old", ...sdkFiles(scripts, config), ...sdk }),
    log: [],
    options: (more) => ({
      cwd: root,
      specFolder: "spec",
      sdkName: SDK,
      specRepo: "org/specs",
      gitUrl: "remotes",
      workFolder: "work",
      env: BARE_ENV,
      log: {
        info: (text) => world.log.push(text),
        warn: (item) => world.log.push(`warning: ${formatDiagnostic(item)}`),
        error: (item) => world.log.push(`error: ${formatDiagnostic(item)}`),
      },
      ...more,
    }),
    flags: ["--spec", "spec", "--sdk", SDK, "--spec-repo", "org/specs", "--git-url", "remotes", "--work", "work"],
    run: (more) => runSdkAutomation(world.options(more)),
    calls: (name) => readCalls(world.work, name),
    changes: () =>
      JSON.parse(read(world.work, "out/outcome.json")).packages.map(({ changes }) => changes?.map(({ path }) => path)),
  };
  copyAsBare(world.sdk, remote("org/sdk"));
  git(world.spec, "checkout", "-qb", "pr");
  commit(
    world.spec,
    change ?? {
      "specification/a/resource-manager/api.txt": "-gone",
      "specification/b/resource-manager/api.txt": "new",
    },
    "Change the API",
  );
  return world;
}

export const states = ({ executionResult, packages }) => [
  executionResult,
  ...packages.map(({ packageName, result }) => `${packageName} ${result}`),
];
