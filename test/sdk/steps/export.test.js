import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  countChanges,
  readExcerpts,
  summarizeChanges,
} from "../../../shared/sdk/steps/install-instructions/diff-summary.ts";
import { installInstructions } from "../../../shared/sdk/steps/install-instructions/install-instructions-step.ts";
import { collectFacts } from "../../../shared/sdk/steps/packages/package-state.ts";
import { read } from "../../support/folders.js";
import { addPass, checkoutContext, packageState, snapshotWith, TOKEN } from "../../support/sdk-context.js";
import { numbered } from "../../support/sdk-outcome.js";

const filesNamed = (paths, content = "x\n") => Object.fromEntries(paths.map((path) => [path, content]));

describe("the summary of a package's changes", () => {
  const changesTo = (paths) => paths.map((path) => ({ path, kind: "added", insertions: 2, deletions: 1 }));

  it("lists 20 files, and counts them all", () =>
    assert.deepEqual(summarizeChanges(changesTo(numbered("f", 21))), {
      added: 21,
      changed: 0,
      removed: 0,
      insertions: 42,
      deletions: 21,
      files: changesTo(numbered("f", 20)),
    }));

  describe("from git", () => {
    let changes, excerptsFor;
    const many = numbered("many/", 101);
    const change = (path) => changes.find((item) => item.path === path);
    const excerpt = async (...picked) => (await excerptsFor([picked]))[0];
    before(async () => {
      const context = checkoutContext({ files: { gone: "a\nb\n", "z \u00e9": "1\n2\n3\n4\n" } });
      rmSync(join(context.sdk.root, "gone"));
      const files = {
        "z \u00e9": "1\n2\n3\nfour\n",
        binary: "\0",
        long: `${"x".repeat(200)}\n`.repeat(61),
        ...filesNamed(many),
      };
      const tree = await snapshotWith(context, files);
      changes = await countChanges(context.snapshots.git, context.baseline, tree);
      excerptsFor = (packages) => readExcerpts(context.snapshots.git, context.baseline, tree, packages);
    });

    it("has each file's kind and lines", () =>
      assert.deepEqual(summarizeChanges(["binary", "gone", "z \u00e9"].map(change)).files, [
        { path: "binary", kind: "added", insertions: 0, deletions: 0 },
        { path: "gone", kind: "removed", insertions: 0, deletions: 2 },
        { path: "z \u00e9", kind: "changed", insertions: 1, deletions: 1 },
      ]));

    it("quotes edits first, with two lines of context, and no binary file", async () =>
      assert.equal(
        await excerpt(change("binary"), change("gone"), change("z \u00e9")),
        "--- z \u00e9\t\n+++ z \u00e9\t\n@@ -2,3 +2,3 @@\n 2\n 3\n-4\n+four\n--- gone\n+++ /dev/null\n@@ -1,2 +0,0 @@\n-a\n-b",
      ));

    it("quotes five files", async () =>
      assert.equal((await excerpt(...many.slice(0, 6).map(change))).match(/^\+x$/gm).length, 5));

    it("quotes 60 lines of 200 characters", async () => {
      const lines = (await excerpt(change("long"), change("gone"))).split("\n");
      assert.equal(lines.length, 60);
      assert.equal(lines.at(-1), `+${"x".repeat(199)}`);
    });

    it("quotes a file with 20,000 changed lines, but not one with more", async () => {
      const [atLimit, pastLimit] = await excerptsFor(
        [19_998, 19_999].map((insertions) => [{ ...change("gone"), insertions }]),
      );
      assert.match(atLimit, /^--- gone/);
      assert.equal(pastLimit, "");
    });

    it("quotes more files than go into one call of git", async () =>
      assert.deepEqual(
        await excerptsFor(many.map((path) => [change(path)])),
        many.map((path) => `--- /dev/null\n+++ ${path}\n@@ -0,0 +1 @@\n+x`),
      ));
  });
});

describe("exporting a run's changes", () => {
  const changedPaths = (item) => collectFacts(item).changes?.map(({ path }) => path);
  const errorsOf = (item) => item.steps["install-instructions"].errors;

  describe("of one pass", () => {
    let context, byName;
    const strays = numbered("stray", 11).sort();
    const ignored = numbered("sdk/a/log", 21).sort();
    before(async () => {
      const files = { ".gitignore": "dist/\nlog*\n", "sdk/gone/x": "", "sdk/same/x": "" };
      context = checkoutContext({ files });
      context.baseline = await snapshotWith(context, { "from-init": "" });
      rmSync(join(context.sdk.root, "sdk/gone"), { recursive: true });
      byName = {
        a: packageState("a", { listedArtifacts: ["sdk/a/pom.xml", "sdk/a/p.jar"], listedApiView: "sdk/a/view" }),
        gone: packageState("gone"),
        same: packageState("same", { paths: ["sdk/same", "sdk/typo"] }),
        nowhere: packageState("nowhere", { paths: ["x", "y"] }),
        hidden: packageState("hidden", { paths: ["dist/hidden"] }),
        failed: packageState("failed", { steps: { generate: { errors: ["e"] } } }),
      };
      const generated = filesNamed([...strays, ...ignored, "sdk/a/pom.xml", "dist/hidden/x", "sdk/failed/x"]);
      await addPass(context, { ...generated, "sdk/a/api.txt": `${TOKEN}\n` }, ...Object.values(byName));
      const built = filesNamed(
        ["sdk/a/p.jar", "sdk/a/view", "sdk/a/pom.xml", "sdk/a/formatted", "from-build"],
        "built\n",
      );
      context.state.passes[0].build = await snapshotWith(context, built);
      await installInstructions(context);
    });

    it("leaves out only the artifacts that the build added", () =>
      assert.deepEqual(changedPaths(byName.a), ["sdk/a/api.txt", "sdk/a/formatted", "sdk/a/pom.xml"]));

    it("takes the removal of a whole package", () => assert.deepEqual(changedPaths(byName.gone), ["sdk/gone/x"]));

    it("takes a package that did not change", () => assert.deepEqual(changedPaths(byName.same), []));

    it("takes nothing of a package that failed", () => assert.equal(changedPaths(byName.failed), undefined));

    it("fails a package whose paths hold nothing", () =>
      assert.deepEqual(errorsOf(byName.nowhere), [
        "Nothing was generated at x or y, and nothing is there. Correct the package's path.",
      ]));

    it("masks a secret in the excerpt", () => assert.match(collectFacts(byName.a).diff.excerpt, /^-old\n\+\*\*\*$/m));

    it("names 20 of a package's ignored paths", () =>
      assert.deepEqual(collectFacts(byName.a).ignored, ignored.slice(0, 20)));

    it("names an ignored folder that holds the package", () =>
      assert.deepEqual(collectFacts(byName.hidden).ignored, ["dist/"]));

    it("names no ignored path of another package", () => assert.equal(collectFacts(byName.same).ignored, undefined));

    it("warns of the files that generate wrote outside every package, naming ten", () =>
      assert.deepEqual(context.recorder.record.warnings, [
        `Generating changed 11 files in no package's paths, which no branch will have: ${strays.slice(0, 10).join(", ")} and 1 more. logs/left-out.txt lists them.`,
      ]));

    it("lists all that is left out, with the reason", () =>
      assert.deepEqual(read(context.work.out, "logs/left-out.txt").split("\n"), [
        ...strays.map((path) => `${path}\tin no package's paths`),
        ...["dist/", ...ignored].map((path) => `${path}\tignored by git`),
        "",
      ]));

    it("packs each distinct content once", () =>
      assert.equal(readFileSync(join(context.work.out, "changes.pack")).readUInt32BE(8), 2));

    it("leaves the checkout as it is", () => assert.ok(existsSync(join(context.sdk.root, "from-build"))));
  });

  for (const hasDryRun of [true, false]) {
    it(`${hasDryRun ? "after a dry run, does not warn" : "warns"} of a pass that wrote another pass's package`, async () => {
      const context = checkoutContext({ config: { generateOptions: { preprocessDryRunGetPackageName: hasDryRun } } });
      await addPass(context, { "sdk/b/x": "" }, packageState("b"));
      await addPass(context, { "sdk/c/x": "" }, packageState("c"));
      await installInstructions(context);
      assert.equal(context.recorder.record.warnings.length, hasDryRun ? 0 : 1);
    });
  }
});

describe("the install instruction script", () => {
  let context;
  const script = ({ input, output, write }) => {
    write(`sdk/${input.packageName}/INSTALL`, "");
    if (input.packageName === "a") output({ full: "in full", lite: "in short" });
    if (input.packageName === "b") process.exit(1);
  };
  before(async () => {
    context = checkoutContext({ scripts: { installInstruction: script } });
    await addPass(context, {}, ...["a", "b", "c"].map((name) => packageState(name)));
    await installInstructions(context);
  });
  const recordAt = (index) => context.state.packages[index].steps["install-instructions"];

  it("gives a package its instructions", () =>
    assert.deepEqual(recordAt(0).facts.instructions, { full: "in full", lite: "in short" }));

  it("is told of no artifacts when there are none", () => assert.deepEqual(context.calls()[0].input.artifacts, []));

  it("may add files to the package", () => assert.equal(recordAt(0).facts.changes[0].path, "sdk/a/INSTALL"));

  it("fails its package, with one error, when it fails", () =>
    assert.deepEqual(recordAt(1).errors, ["installInstructionScript exited with code 1."]));

  it("fails its package, and not the run, when it writes no output", () => {
    assert.match(recordAt(2).errors[0], /installInstructionOutput\.json: .*did not write its output/);
    assert.deepEqual(context.recorder.record.errors, []);
  });
});
