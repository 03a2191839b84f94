import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { join } from "node:path";
import { libraryHost } from "../../shared/base/command/index.ts";
import { savingsPage, savingsText } from "../../shared/repository/affected/savings-report.ts";
import { measureSavings } from "../../shared/repository/affected/savings.ts";
import { folderWith, writeFiles } from "../support/folders.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { engsys } from "../support/processes.js";

describe("engsys affected --history", () => {
  const measure = (cwd, commits, options = {}, log = undefined) =>
    measureSavings(options, commits, libraryHost({ cwd, log }));
  const activities = [];
  let cwd, savings;
  before(async () => {
    cwd = repositoryWith({ "README.md": "" });
    commit(cwd, {
      "a/go.mod": "module a",
      "a/gen.go": "//go:generate protoc ../api/a.proto",
      "b/package.json": { name: "b" },
      "c/package.json": { name: "c" },
      "d/package.json": { name: "d" },
    });
    commit(cwd, { "api/a.proto": "1", "lint[1].cfg": "" });
    commit(cwd, { "api/a.proto": "2" });
    commit(cwd, { "b/x.js": "" }, "Change <b>");
    commit(cwd, { "README.md": "1" });
    writeFiles(cwd, { "c/draft.js": "" });
    savings = await measure(cwd, 4, {}, { progress: (activity) => activities.push(activity) });
  });

  it("counts what each commit selects, the newest first", () =>
    assert.deepEqual(
      savings.commits.map(({ selected, total }) => `${selected}/${total}`),
      ["0/4", "1/4", "4/4", "4/4"],
    ));
  it("leaves the checkout alone", () =>
    assert.equal(git(cwd, "status", "--short", "--branch"), "## main\n?? c/draft.js"));
  it("shows progress", () => assert.equal(activities.at(-1), "Commit 4 of 4"));

  it("names the files that select everything, and the lines that mend that", () =>
    assert.equal(
      savingsText(savings),
      `On the last 4 commits, 56% of packages would have been selected. 2 commits selected all of them, and 1 selected none.

File that selects all  Commits  Why
---------------------  -------  -------------------------------
api/a.proto            2        In no package; may be read by a
lint[1].cfg            1        In no package

These inputs would explain the files that are in no package. Keep a line only if no other package's build or tests read its file.

dependencies: |
  /a=/api/a.proto
ignoreChanges: |
  /lint[[]1].cfg
`,
    ));

  it("does not advise ignoring a loose file that a package in the root may read", async () => {
    const own = repositoryWith({ "go.mod": "module app", "sdk/go.mod": "module sdk" });
    commit(own, { "config/schema.cue": "" });
    assert.match(
      savingsText(await measure(own, 1)),
      /read by the root package\n[^]*\n\ndependencies: \|\n {2}\.=\/config\/schema\.cue\n$/,
    );
  });

  it("selects less with those lines, also when written in full", async () => {
    const { commits } = await measure(cwd, 4, {
      dependencies: [`/a=${join(cwd, "api/a.proto")}`],
      ignoreChanges: ["/lint[[]1].cfg"],
    });
    assert.deepEqual(
      commits.map(({ selected }) => selected),
      [0, 1, 1, 1],
    );
  });

  it("draws a bar for each commit, with its subject as text", () => {
    const page = savingsPage(savings);
    assert.deepEqual(page.match(/(?<=<rect [^>]*height=")[\d.]+/g), ["200.0", "200.0", "50.0", "1.0"]);
    assert.match(page, /Change &#60;b&#62;: 1 of 4/);
  });

  it("goes back to the first commit, and leaves one without packages out of the share", async () => {
    const { commits, share } = JSON.parse(
      (await engsys(["affected", "--history", "10000", "--format", "json"], { cwd })).stdout,
    );
    assert.equal(commits.length, 6);
    assert.equal(share, 0.65);
  });

  it("refuses more than 10,000 commits", async () =>
    assert.equal((await engsys(["affected", "--history", "10001"], { cwd })).code, 2));
  it("refuses a base", async () =>
    assert.match((await engsys(["affected", "--history", "1", "--base", "main"], { cwd })).stderr, /neither --base/));

  it("says when a shallow clone has fewer commits", async () => {
    const clone = folderWith();
    git(clone, "clone", "-q", "--depth=2", pathToFileURL(cwd).href, ".");
    const { commits, warnings } = await measure(clone, 5);
    assert.equal(commits.length, 1);
    assert.match(warnings[0].message, /only 1 commit can be compared/);
  });

  it("draws the bars on the axis, with a line at the mean", () => {
    const page = savingsPage({
      commits: [
        { commit: "1".repeat(40), subject: "New", selected: 2, total: 2 },
        { commit: "2".repeat(40), subject: "Old", selected: 1, total: 2 },
      ],
      share: 0.75,
      culprits: [],
    });
    assert.deepEqual(page.match(/<svg[^]*<\/svg>/)[0].split("\n"), [
      '<svg role="img" aria-label="The share of packages that each commit selects" viewBox="0 0 960 234">',
      '<line class="" x1="44" x2="960" y1="210" y2="210"/><text x="38" y="214" text-anchor="end">0%</text>',
      '<line class="" x1="44" x2="960" y1="110" y2="110"/><text x="38" y="114" text-anchor="end">50%</text>',
      '<line class="" x1="44" x2="960" y1="10" y2="10"/><text x="38" y="14" text-anchor="end">100%</text>',
      '<rect class="" x="44.0" y="110.0" width="366.40" height="100.0"><title>22222222 Old: 1 of 2</title></rect>',
      '<rect class="all" x="502.0" y="10.0" width="366.40" height="200.0"><title>11111111 New: 2 of 2</title></rect>',
      '<line class="mean" x1="44" x2="960" y1="60" y2="60"/>',
      '<text x="44" y="228">oldest</text><text x="960" y="228" text-anchor="end">newest</text>',
      "</svg>",
    ]);
    assert.doesNotMatch(page, /<table>|<pre>/);
  });

  it("has the summary, the files and the lines on its page too", () => {
    const page = savingsPage(savings);
    assert.match(page, /<p>On the last 4 commits, 56%/);
    assert.match(page, /<p class="soft">Each bar is a commit/);
    assert.match(page, /<tr><th>File that selects all<\/th>.*\n<tr><td>api\/a\.proto<\/td><td>2<\/td>/);
    assert.match(page, /<pre><code>dependencies: \|\n {2}\/a=\/api\/a\.proto\n/);
  });

  it("says why a file in a package selects all, and advises nothing for it", () => {
    const culprits = ["graph", "selectAllOn"].map((why) => ({ path: "x", why, commits: 1, namedBy: [] }));
    assert.match(
      savingsText({ ...savings, culprits }),
      /Its change spreads to every package\nx +1 +selectAllOn names it\n$/,
    );
  });

  it("counts a commit that would have failed as one that selects all", async () => {
    assert.equal((await measure(cwd, 3, { unownedFiles: "fail" })).commits[2].selected, 4);
  });

  it("warns when no commit has a package", async () => {
    const { warnings } = await measure(repositoryWith({ x: "" }), 1);
    assert.deepEqual(
      warnings.map(({ message }) => message),
      ["None of these commits has a package."],
    );
  });
});
