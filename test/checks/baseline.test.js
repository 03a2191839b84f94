// After `docs init` every check passes, and after any one new mistake some check fails.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { verifyChangelogs } from "../../shared/checks/changelog/index.ts";
import { checkDocs, docsInitCommand } from "../../shared/checks/readme/index.ts";
import { runCommand } from "../support/command-outcome.js";
import { writeFiles } from "../support/folders.js";
import { commit, GIT_ENV, repositoryWith } from "../support/git.js";

const F = "```";
const READMES = [
  undefined,
  "",
  "# P\n## Usage\n",
  "# P\n## Install\n[old](gone.md) [a](#gone)\n",
  `## Install\n## Usage\n${F}C# Snippet:Old\n${F}\n`,
];
const CHANGELOGS = [
  undefined,
  "# C\n",
  "## 1.0.0\n- x\n",
  "## [1.0.0] - 2024-01-01\n### Added\n",
  "# Release History\n## 1.0.0\n- x\n## 0.9.0 (2024-01-01)\n",
  "# Release History\n## 1.0.0 (2024-02-30)\n- x\n",
];

const somePackage = fc.record({
  readme: fc.constantFrom(...READMES),
  readmeName: fc.constantFrom("README.md", "readme.md"),
  changelog: fc.constantFrom(...CHANGELOGS),
  changelogName: fc.constantFrom("CHANGELOG.md", "HISTORY.md"),
  version: fc.constantFrom("1.0.0", "1.0.0", "0.3.0", undefined),
  isPrivate: fc.constantFrom(false, false, true),
});
const someRepository = fc.record({
  packages: fc.array(somePackage, { minLength: 1, maxLength: 4 }),
  rootChangelog: fc.constantFrom(...CHANGELOGS),
  hasWorkspace: fc.boolean(),
});

const manifest = (name, version, isPrivate) => ({ [`p/${name}/package.json`]: { name, version, private: isPrivate } });

/** The package "good" has no mistake yet, but for sharing the root's changelog. */
function toFiles({ packages, rootChangelog, hasWorkspace }) {
  const files = {
    "CHANGELOG.md": rootChangelog,
    "package.json": hasWorkspace ? { private: true, workspaces: ["p/*"] } : undefined,
    ...manifest("good", "1.0.0"),
    "p/good/README.md": `## Install\n[a](#install)\n<!-- embedme a.txt -->\n${F}\na\n${F}\n[old](gone.md)\n`,
    "p/good/a.txt": "a",
    "p/good/CHANGELOG.md": rootChangelog === undefined ? "# C\n" : undefined,
  };
  for (const [i, item] of packages.entries())
    Object.assign(files, manifest(`p${i}`, item.version, item.isPrivate), {
      [`p/p${i}/${item.readmeName}`]: item.readme,
      [`p/p${i}/${item.changelogName}`]: item.changelog,
    });
  return Object.fromEntries(Object.entries(files).filter(([, content]) => content !== undefined));
}

/** Each is made in a file that already has a known issue. */
const MISTAKES = {
  "a lost section": (readme) => ({ "p/good/README.md": readme.replace("## Install\n[a](#install)", "") }),
  "a broken link": (readme) => ({ "p/good/README.md": `${readme}[new](lost.md)` }),
  "a broken anchor": (readme) => ({ "p/good/README.md": `${readme}[new](#lost)` }),
  "an emptied readme": () => ({ "p/good/README.md": "" }),
  "a stale snippet": () => ({ "p/good/a.txt": "b" }),
  "a package without a readme": () => manifest("new", "1.0.0"),
  "a version without notes": () => manifest("good", "2.0.0"),
};

const problems = ({ findings }) =>
  findings.filter(({ severity }) => severity !== "known").map(({ rule, path }) => `${rule} ${path}`);

describe("the settings that docs init writes", () => {
  for (const [i, repository] of fc.sample(someRepository, { seed: 20261221, numRuns: 12 }).entries())
    it(`excuse the past and only the past, in repository ${i}${i < 3 ? "" : " @slow"}`, async () => {
      const files = toFiles(repository);
      const cwd = repositoryWith(files);
      await runCommand(docsInitCommand, { sections: ["Install", "Usage"] }, { cwd });
      const scan = () => checkDocs({ cwd, env: GIT_ENV, target: "all", pipelineStage: "release" });
      commit(
        cwd,
        Object.fromEntries(
          ["good", ...repository.packages.map((_, n) => `p${n}`)].map((name) => [`p/${name}/x.js`, ""]),
        ),
      );
      const before = await scan();
      assert.deepEqual(problems(before), []);
      assert.deepEqual(problems(await verifyChangelogs({ cwd, env: GIT_ENV, base: "HEAD~1" })), []);

      // A package that is known to have no changelog can have no new mistake in it.
      const hasNoChangelog = before.findings.some(
        ({ rule, path }) => rule === "changelog-missing" && path === "p/good",
      );
      for (const [name, makeMistake] of Object.entries(MISTAKES)) {
        if (hasNoChangelog && name === "a version without notes") continue;
        writeFiles(cwd, makeMistake(files["p/good/README.md"]));
        assert.ok(
          (await scan()).findings.some(({ severity }) => severity === "error"),
          name,
        );
        writeFiles(cwd, files);
        rmSync(join(cwd, "p/new"), { recursive: true, force: true });
      }
    });
});
