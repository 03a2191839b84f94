import assert from "node:assert/strict";
import { checkLinks } from "../../shared/checks/links/index.ts";
import { findOwnUrls, matchOwnUrls } from "../../shared/checks/links/own-urls.ts";
import { Git } from "../../shared/repository/git/index.ts";
import { git, GIT_ENV, repositoryWith } from "../support/git.js";

describe("an address of the repository itself", () => {
  const cases = [
    ["git@github.com:o/r.git", "https://github.com/O/r/blob/main/a.md#x", "/a.md#x"],
    ["https://t@github.com/o/r", "https://raw.githubusercontent.com/o/r/refs/heads/main/a.png", "/a.png"],
    ["https://github.com/o/r", "https://github.com/o/r#usage", "/#usage"],
    ["https://gitlab.example/o/r", "https://gitlab.example/o/r/-/tree/HEAD/src", "/src"],
    ["git@ssh.dev.azure.com:v3/o/p/r", "https://dev.azure.com/o/p/_git/r?path=/a.md&anchor=x", "/a.md#x"],
    ["https://dev.azure.com/o/p/_git/r", "https://dev.azure.com/o/p/_git/r?path=/a.md&version=GBold", undefined],
    ["https://github.com/o/r/", "https://www.github.com/O/R/#usage", "/#usage"],
    ["ssh://git@git.example/o/r.git", "http://git.example/o/r/src/main/a/b.md", "/a/b.md"],
    ["https://github.com/o/r", "https://github.com/o/r/tree/main#a/b", "/#a/b"],
    ["https://dev.azure.com/o/p/_git/r", "https://dev.azure.com/o/p/_git/r?path=/a%20b&version=GBmain", "/a%20b#"],
    ["https://dev.azure.com/o/p/_git/r", "https://dev.azure.com/o/p/_git/other?path=/a.md", undefined],
    ["https://dev.azure.com/o/p/_git/r", "https://dev.azure.com/o/p/_git/r?_a=history", undefined],
    ["https://github.com/o/r", "https://github.com/o/r/blob/main-2/a.md", undefined],
    ["https://github.com/o/r", "https://github.com/o/r2/blob/main/a.md", undefined],
  ];
  for (const [remote, href, path] of cases)
    it(`is ${path} for ${href}`, () => assert.equal(matchOwnUrls(remote, "main")(href), path));

  it("is checked offline, also when it stands bare in prose", async () => {
    const cwd = repositoryWith({
      "README.md": "See (https://github.com/o/r/blob/main/README.md),\nand https://github.com/o/r/blob/main/a_b_c.md.",
    });
    git(cwd, "remote", "add", "origin", "https://github.com/o/r.git");
    assert.deepEqual(
      (await checkLinks({ cwd, env: GIT_ENV })).findings.map(({ line, column }) => `${line}:${column}`),
      ["2:5"],
    );
  });
});

describe("the branch that an address of the repository must name", () => {
  const BRANCHES = ["main", "master", "trunk"];
  const URL = "https://github.com/o/r";

  async function branchesChecked({ settings = { repositoryUrl: URL }, repository, pipeline }) {
    const ownUrls = await findOwnUrls({ settings, git: repository && new Git(repository, GIT_ENV) }, { pipeline });
    return BRANCHES.filter((branch) => ownUrls(`${URL}/blob/${branch}/a.md`));
  }

  const cases = [
    ["main when nothing says otherwise", {}, ["main"]],
    ["the one in the settings", { settings: { repositoryUrl: URL, defaultBranch: "trunk" } }, ["trunk"]],
    [
      "master in a build of master",
      { settings: {}, pipeline: { repository: { url: URL }, branch: "refs/heads/master" } },
      ["master"],
    ],
    [
      "the target of a pull request",
      { pipeline: { branch: "refs/pull/1/merge", pullRequest: { targetBranch: "master" } } },
      ["master"],
    ],
    ["none in a build of another branch", { pipeline: { branch: "refs/heads/release/1" } }, []],
    ["none when the repository has no address", { settings: {} }, []],
  ];
  for (const [what, situation, expected] of cases)
    it(`is ${what}`, async () => assert.deepEqual(await branchesChecked(situation), expected));

  it("is the remote's default branch", async () => {
    const repository = repositoryWith({});
    git(repository, "symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/trunk");
    assert.deepEqual(await branchesChecked({ repository }), ["trunk"]);
  });

  it("is master when the checkout has only the remote's master", async () => {
    const repository = repositoryWith({});
    git(repository, "branch", "-m", "work");
    git(repository, "update-ref", "refs/remotes/origin/master", "HEAD");
    assert.deepEqual(await branchesChecked({ repository }), ["master"]);
  });
});
