import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkAscii, findAffected } from "../../shared/index.ts";
import { changed, report, selected } from "../support/affected.js";
import { runTask } from "../support/agent.js";
import { folderWith } from "../support/folders.js";
import { forgeServer, TOKEN } from "../support/forge-server.js";
import { commit, copyAsBare, git, repositoryWith } from "../support/git.js";
import { engsys } from "../support/processes.js";

const FILES = {
  "a/package.json": { name: "a" },
  "b/package.json": { name: "b", dependencies: { a: "1" } },
  "c/package.json": { name: "c" },
};
const byDefault = (change, options) => selected(FILES, change, { unownedFiles: undefined, ...options });

describe("each changed file", () => {
  it("selects everything when nothing explains it", async () =>
    assert.equal(await byDefault({ "tools/build.sh": "" }), "a b c"));

  const HOUSEKEEPING = [
    "README.md",
    "LICENSE",
    ".github/CODEOWNERS",
    "docs/x.png",
    ".vscode/tasks.json",
    "renovate.json",
    ".changeset/x.json",
    "common/changes/a/x.json",
    "change/a-1.json",
    ".yarn/versions/1.yml",
    "newsfragments/1.bugfix",
    "changes/12.feature",
    ".github/workflows/a.yml",
    ".gitlab-ci.yml",
    "Jenkinsfile",
  ];
  it("selects nothing when no build reads it", async () => {
    const { otherFiles } = await report(FILES, Object.fromEntries(HOUSEKEEPING.map((path) => [path, ""])));
    assert.deepEqual(otherFiles.furniture, HOUSEKEEPING.toSorted());
  });

  it("selects everything when it is a Cucumber test, named much like a release note", async () =>
    assert.equal(await byDefault({ "features/news/list.feature": "" }), "a b c"));

  it("selects everything when it is the running service's pipeline", async () => {
    const env = { ...process.env, TF_BUILD: "", GITHUB_ACTIONS: "true" };
    assert.equal(await byDefault({ ".github/workflows/a.yml": "" }, { env }), "a b c");
    assert.equal(await byDefault({ "azure-pipelines.yml": "" }, { env }), "");
  });

  const withPipeline = (pipeline, path) =>
    selected({ ...FILES, "eng/pr.yml": pipeline }, { [path]: "" }, { unownedFiles: "all" });
  it("selects everything when a pipeline's step names it", async () =>
    assert.equal(
      await withPipeline("steps:\n- bash: $(Build.SourcesDirectory)/.github/x/a.sh", ".github/x/a.sh"),
      "a b c",
    ));
  it("selects everything when a pipeline's step names its folder of another service", async () =>
    assert.equal(await withPipeline("steps:\n- bash: cd ./.github/x/", ".github/x/a.sh"), "a b c"));
  it("selects nothing when only a pipeline's trigger names it", async () =>
    assert.equal(
      await withPipeline("trigger:\n  paths:\n    exclude: [README.md]\nsteps: [] # README.md", "README.md"),
      "",
    ));

  it("selects nothing of its own when selectAllOn is given", async () =>
    assert.equal(await byDefault({ "tools/build.sh": "" }, { selectAllOn: ["/eng"] }), ""));

  it("fails the step when nothing explains it and unownedFiles says so", () =>
    assert.rejects(
      byDefault({ "tools/build.sh": "" }, { unownedFiles: "fail" }),
      /^RunError: tools\/build\.sh: 1 changed file is in no package: tools\/build\.sh\. Name each, or a folder such as \/tools,/,
    ));

  it("can be ignored, before any other rule", async () => {
    const options = { ignoreChanges: ["*.md", "!keep.md"], selectAllOn: ["a"] };
    assert.equal(await byDefault({ "a/CHANGELOG.md": "", "c/keep.md": "" }, options), "c");
  });

  it("is matched by negated and full globs, as in every input", async () => {
    assert.equal(await byDefault({ "build.sh": "" }, { selectAllOn: ["!*.md"] }), "a b c");
    const cwd = changed(FILES, { "deps.lock": "\u00e9", "docs/x": "\u00e9", "docs/keep": "\u00e9" });
    const { packages } = await findAffected({ cwd, uncommitted: true, selectAllOn: [join(cwd, "deps.lock")] });
    assert.equal(packages.length, 3);
    const { findings } = await checkAscii({ cwd, exclude: [join(cwd, "deps.lock"), "docs", "!docs/keep"] });
    assert.deepEqual(
      findings.map(({ path }) => path),
      ["docs/keep"],
    );
  });

  it("fails the step when the repository has no package", () =>
    assert.rejects(report({ "BUILD.bazel": "" }, { "x.cc": "" }), /has no package/));

  it("of a service selects the packages that it lists", async () => {
    const service = (more) => ({
      extends: {
        parameters: {
          TriggeringPaths: ["/protos/"],
          Artifacts: [{ name: "a" }, { Name: "c", triggeringPaths: ["assets"] }],
          ...more,
        },
      },
    });
    const files = { ...FILES, "b/package.json": { name: "b" }, "ci.yml": service() };
    assert.equal(await selected(files, { "ci.yml": service({ Timeout: 5 }) }), "a c");
    assert.equal(await selected(files, { "protos/x.proto": "" }), "a c");
    assert.equal(await selected(files, { "assets/x": "" }), "c");
  });

  it("that moves a submodule counts for all in it", async () => {
    const cwd = repositoryWith({
      "app/package.json": { name: "app", dependencies: { a: "1" } },
      "idle/package.json": { name: "idle" },
    });
    repositoryWith({ "a/package.json": { name: "a" } }, join(cwd, "ext"));
    commit(cwd, {});
    commit(join(cwd, "ext"), { "a/x": "" });
    commit(cwd, {});
    assert.deepEqual(
      (await findAffected({ cwd })).packages.map(({ path }) => path),
      ["ext/a", "app"],
    );
  });

  it("that moves a submodule counts for those that are built from a file in it", async () => {
    const project = (pattern) => `<Project><ItemGroup><Compile Include="../ext/${pattern}" /></ItemGroup></Project>`;
    const cwd = repositoryWith({
      "a/a.csproj": project("src/x.cs"),
      "b/b.csproj": project("**/*.cs"),
      "c/c.csproj": "<Project />",
    });
    repositoryWith({ "src/x.cs": "" }, join(cwd, "ext"));
    commit(cwd, {});
    commit(join(cwd, "ext"), { "src/x.cs": "1" });
    commit(cwd, {});
    assert.deepEqual(
      (await findAffected({ cwd })).packages.map(({ path }) => path),
      ["a", "b"],
    );
  });

  it("that renames a package reaches what used the old name", async () => {
    const { packages } = await report(FILES, { "a/package.json": { name: "renamed" } });
    assert.equal(packages[1].reason, "a was removed or renamed, needed by b");
  });
});

describe("engsys affected", () => {
  const onBranch = () => {
    const cwd = repositoryWith(FILES);
    commit(cwd, { "c/x": "" });
    git(cwd, "checkout", "-qb", "topic");
    commit(cwd, { "a/<i>.js": "" });
    commit(cwd, { "README.md": "" });
    return cwd;
  };

  it("compares with the default branch, and on that with the commit before", async () => {
    const cwd = onBranch();
    const { formatVersion, base, packages } = JSON.parse(
      (await engsys(["affected", "--format", "json"], { cwd })).stdout,
    );
    assert.equal(formatVersion, 1);
    assert.equal(base, "main");
    assert.deepEqual(packages[1], {
      name: "b",
      path: "b",
      reason: "a/<i>.js changed in a, needed by b",
      isDirect: false,
    });
    const page = (await engsys(["affected", "--format", "html", "--repo-root", cwd], { cwd: folderWith() })).stdout;
    assert.deepEqual(page.match(/(?<=<text[^>]*>)[^<]*/g), ["a/&#60;i&#62;.js", "a", "b"]);
    git(cwd, "checkout", "-q", "main");
    assert.match(
      (await engsys(["affected"], { cwd })).stdout,
      /^Compared with the commit before, 1 file changed, which affects 1 of 3/,
    );
  });

  const cloned = (origin, branch) => {
    const cwd = folderWith();
    git(cwd, "clone", "-q", "--depth=1", "--branch", branch, pathToFileURL(origin).href, ".");
    return cwd;
  };

  it("is what GeneratePrMatrix does with no inputs, on a manual or CI run", async () => {
    const origin = onBranch();
    git(origin, "checkout", "-q", "main");
    const run = async (branch, BUILD_REASON, cwd = cloned(origin, branch)) =>
      runTask("GeneratePrMatrix", {}, { cwd, env: { BUILD_REASON, BUILD_SOURCEBRANCH: `refs/heads/${branch}` } });
    assert.equal((await run("topic", "Manual")).outputs.packages, "a,b");
    const batched = await run("main", "BatchedCI");
    assert.equal(batched.outputs.packages, "c");
    assert.equal(batched.warnings.length, 1);

    const cutOff = cloned(origin, "topic");
    git(cutOff, "remote", "set-url", "origin", join(cutOff, "gone"));
    const { outputs, warnings } = await run("topic", "Manual", cutOff);
    assert.equal(outputs.packages, "a,b,c");
    assert.match(warnings[0], /Every package is selected\. This is not a pull request's build/);
  });

  it("deepens the default checkout on Azure Repos with the job's token", async () => {
    const origin = onBranch();
    const remotes = folderWith();
    git(origin, "checkout", "-q", "main");
    copyAsBare(origin, join(remotes, "project/mono.git"));
    const server = await forgeServer("azure-repos", remotes);
    try {
      const cwd = cloned(origin, "topic");
      const url = `${server.url}/project/_git/mono`;
      git(cwd, "remote", "set-url", "origin", url);
      const env = {
        BUILD_REASON: "PullRequest",
        SYSTEM_PULLREQUEST_TARGETBRANCH: "refs/heads/main",
        BUILD_REPOSITORY_PROVIDER: "TfsGit",
        BUILD_REPOSITORY_NAME: "mono",
        BUILD_REPOSITORY_URI: url,
        SYSTEM_COLLECTIONURI: `${server.url}/`,
      };
      assert.equal((await runTask("GeneratePrMatrix", {}, { cwd, env })).result, "Failed");
      const withToken = { ...env, ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: TOKEN };
      assert.equal((await runTask("GeneratePrMatrix", {}, { cwd, env: withToken })).outputs.packages, "a,b");
    } finally {
      await server.close();
    }
  });
});
