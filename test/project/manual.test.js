// Runs the manual. In each page's own scratch folder, a block marked `file=NAME` is written, a `<!-- setup: ... -->`
// comment is run, and a `console` block is run and compared with the output that it shows. In that output "..."
// stands for any text, and in a block marked `varies` one number stands for any other.
// A page with a block marked `online` installs from npm, and so runs only in CI.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { checkLinks } from "../../shared/checks/links/index.ts";
import { allCommands } from "../../shared/hosts/cli/index.ts";
import { folderWith, read, ROOT, writeFiles } from "../support/folders.js";
import { BARE_ENV, ENGSYS } from "../support/processes.js";

const PAGES = ["README.md", "overview.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
const PARTS = /^```(\w+)([^\n]*)\n(.*?)^```|^<!-- setup:(.*?)-->/gms;
const withoutCode = (text) => text.replace(PARTS, "");

function npmSettings() {
  const registry = spawnSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).stdout.trim();
  const network = Object.entries(process.env).filter(([name]) => /_proxy$|^NODE_EXTRA_CA_CERTS$/i.test(name));
  return { ...Object.fromEntries(network), npm_config_registry: registry };
}

function shell(moreEnv) {
  const clone = folderWith({ "package.json": { type: "module" }, "node_modules/.keep": "" });
  cpSync(join(ROOT, "examples"), join(clone, "examples"), { recursive: true });
  symlinkSync(ROOT, join(clone, "node_modules", "engsys-tasks"));
  const home = folderWith({
    ".gitconfig": "[user]\nname = Example\nemail = example@example.invalid\n[init]\ndefaultBranch = main",
    engsys: `#!/bin/sh\nexec "${process.execPath}" "${ENGSYS}" "$@"`,
  });
  spawnSync("chmod", ["+x", join(home, "engsys")]);
  const env = { ...BARE_ENV, ...moreEnv, HOME: home, PATH: `${home}${delimiter}${BARE_ENV.PATH}` };
  let cwd = clone;
  return {
    write: (name, text) => writeFiles(cwd, { [name]: text }),
    run(command) {
      const script = `{ ${command}\n} 2>&1; status=$?; pwd >&2; exit $status`;
      const { stdout, stderr, status } = spawnSync("sh", ["-c", script], { cwd, env, encoding: "utf8" });
      cwd = stderr.trim();
      return { stdout, status };
    },
  };
}

function assertShows(actual, shown, varies) {
  const tidy = (text) => (varies ? text.replace(/[+-]?\d[\d,.]*/g, "0").replace(/([ -])\1+/g, "$1") : text).trimEnd();
  const parts = tidy(shown).split("...");
  const pattern = parts.map((part) => part.replace(/[^\w\s]/g, "\\$&")).join("[^]*?");
  if (!new RegExp(`^${pattern}$`).test(tidy(actual))) assert.equal(actual, shown);
}

describe("the manual", () => {
  for (const page of PAGES.filter((path) => read(ROOT, path).includes("```console"))) {
    const isOnline = read(ROOT, page).includes("```console online");
    it(`${page} shows what its commands print${isOnline ? " @slow" : ""}`, function () {
      if (process.platform === "win32") this.skip();
      const { write, run } = shell(isOnline ? npmSettings() : {});
      for (const [, language, marks, body, setup] of read(ROOT, page).matchAll(PARTS)) {
        if (setup) assert.equal(run(`set -e; ${setup.trim()}`).status, 0, setup);
        else if (marks.includes("file=")) write(/file=(\S+)/.exec(marks)[1], body);
        else if (language === "console") {
          for (const [, command, shown] of body.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm))
            assertShows(run(command).stdout, shown, marks.includes("varies"));
        }
      }
    });
  }

  const pageOf = (command) => read(ROOT, "docs", command.page.split("#")[0]);

  it("shows real output on each command's page", () => {
    for (const command of allCommands) assert.match(pageOf(command), /```console/, command.page);
  });

  it("shows a pipeline on each task's page", () => {
    for (const command of allCommands.filter(({ task }) => task))
      assert.match(pageOf(command), /```yaml\n[^`]*(task|template): /, command.page);
  });

  it("has the page that each command names", async () => {
    const cwd = folderWith({ "docs/pages.md": allCommands.map(({ page }) => `[a](${page})`).join("\n") });
    cpSync(join(ROOT, "docs"), join(cwd, "docs"), { recursive: true });
    assert.deepEqual((await checkLinks({ cwd, scanPaths: ["docs/pages.md"] })).findings, []);
  });

  it("wraps its prose at 120 columns", () => {
    const isTooLong = (line) => line.length > 120 && !line.startsWith("|");
    for (const page of PAGES) assert.deepEqual(withoutCode(read(ROOT, page)).split("\n").filter(isTooLong), [], page);
  });
});
