import assert from "node:assert/strict";
import { join } from "node:path";
import { Hosting } from "../../../shared/forge/servers/index.ts";
import { SdkInputs } from "../../../shared/sdk/plan/sdk-inputs.ts";
import { findLastRelease } from "../../../shared/sdk/steps/init/last-release.ts";
import { folderWith, writeFiles } from "../../support/folders.js";
import { commit, git, repositoryWith } from "../../support/git.js";
import { checkoutContext, definitionWith, stepContext, TOKEN } from "../../support/sdk-context.js";

describe("finding an SDK's last release", () => {
  let specFolder, start, first, tip;
  before(() => {
    specFolder = repositoryWith({ "api.yaml": "", "gen.sh": "" });
    start = git(specFolder, "rev-parse", "HEAD");
    first = commit(specFolder, { "api.yaml": "1" }, "One");
    commit(specFolder, { other: "" }, "Other");
    tip = commit(specFolder, { "gen.sh": "1" }, `Tool ${TOKEN}`);
  });
  const record = (specCommit) => ({ "client/.engsys-sdk.json": { formatVersion: 1, specCommit } });

  async function find(context, definition) {
    await findLastRelease(
      context,
      new SdkInputs(definition, specFolder),
      new Hosting({ gitUrl: "local" }, context.host),
    );
    return { ...context.spec, warnings: context.recorder.record.warnings };
  }
  const merged = () => ({ folder: specFolder, isMerged: true, baseCommit: first, commit: tip });
  const AUTO = definitionWith({ version: "auto", generate: "sh gen.sh" });
  const findRecorded = (files, spec) =>
    find(stepContext({ definition: AUTO, files, spec: { ...merged(), ...spec } }), AUTO);

  it("starts at the recorded commit, and lists the changes to its spec and tools since", async () => {
    const { releasedCommit, subjects } = await findRecorded(record(start));
    assert.equal(releasedCommit, start);
    assert.deepEqual(subjects, ["One", "Tool ***"]);
  });

  it("lists no merges for a preview", async () =>
    assert.equal((await findRecorded(record(start), { isMerged: false })).subjects, undefined));

  it("warns, and takes the last change alone, when the recorded commit is gone", async () => {
    const { subjects, warnings } = await findRecorded(record("a".repeat(40)));
    assert.deepEqual(subjects, ["Tool ***"]);
    assert.match(
      warnings.join(),
      /^This release is described by the last change alone, because the one before it cannot be found: /,
    );
  });

  it("refuses a record that names no commit", () =>
    assert.rejects(findRecorded(record("main")), {
      message: 'client/.engsys-sdk.json:3:3: "specCommit" must be the full id of a commit.',
    }));

  /** The SDK's server has a release branch, whose commit has these headers. `onMain` is committed to main after it. */
  function findPending(headers, onMain) {
    const definition = definitionWith({ repository: "sdk" });
    const context = checkoutContext({ definition, spec: merged(), state: { sdkName: "ts" } });
    const { root, baseCommit } = context.sdk;
    const server = repositoryWith({}, folderWith());
    writeFiles(root, { "client/a": "new", "client/README.md": "new" });
    git(root, "add", "client");
    const person = "T <t@example.invalid> 1 +0000";
    const lines = [
      `tree ${git(root, "write-tree")}`,
      `parent ${baseCommit}`,
      `author ${person}`,
      `committer ${person}`,
      ...headers,
      "",
      "Release",
    ];
    const id = git(root, "hash-object", "-w", "-t", "commit", join(folderWith({ commit: lines.join("\n") }), "commit"));
    git(root, "remote", "add", "origin", server);
    git(root, "push", "-q", "origin", `${id}:refs/heads/auto/ts`);
    git(root, "reset", "-q", "--hard");
    return find({ ...context, sdk: { ...context.sdk, baseCommit: commit(root, onMain) } }, definition);
  }
  const ownHeaders = () => ["engsys-run ts 1", `engsys-since v1 ${start}`];

  it("starts where a release branch that is still open does", async () =>
    assert.equal((await findPending(ownHeaders(), { "client/README.md": "edited" })).releasedCommit, start));

  it("passes over a branch whose files the main branch has changed", async () =>
    assert.equal((await findPending(ownHeaders(), { "client/a": "new" })).releasedCommit, undefined));

  it("passes over another SDK's branch", async () =>
    assert.equal((await findPending(["engsys-run py 1", `engsys-since v1 ${start}`], {})).releasedCommit, undefined));
});
