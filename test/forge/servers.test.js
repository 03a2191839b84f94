// These tests only compute addresses and read local files. Nothing is contacted.
import assert from "node:assert/strict";
import { join } from "node:path";
import { libraryHost } from "../../shared/base/command/index.ts";
import { asRefusal, Hosting, inferServer, parseRepo, sameRepo } from "../../shared/forge/servers/index.ts";
import { GitError, projectInAzureUrl } from "../../shared/repository/git/index.ts";
import { folderWith, writeFiles } from "../support/folders.js";

const BOTH_TOKENS = { GITHUB_TOKEN: "github-token", SYSTEM_ACCESSTOKEN: "azure-token" };
const AZURE = { gitUrl: "https://dev.azure.com/org" };
const REPO = { owner: "My Org", name: "sdk" };
const BUILD = {
  repository: { forge: "azure-repos", serverUrl: "https://tfs.example/c//" },
  connection: () => ({ url: "https://ghe.example/", token: "connection-token" }),
};
const hostingFor = (options, { env = BOTH_TOKENS, pipeline, cwd } = {}) =>
  new Hosting(options, { ...libraryHost({ env, cwd }), pipeline });

describe("hosting", () => {
  const servers = {
    "github.com by default": [
      {},
      undefined,
      "https://github.com/My%20Org/sdk.git",
      "https://api.github.com",
      "github-token",
    ],
    "the server of GitHub's API": [
      { apiUrl: "https://api.github.com" },
      undefined,
      "https://github.com/My%20Org/sdk.git",
      "https://api.github.com",
      "github-token",
    ],
    "the server of an enterprise API": [
      { apiUrl: "https://git.example/api/v3//" },
      undefined,
      "https://git.example/My%20Org/sdk.git",
      "https://git.example/api/v3",
      "github-token",
    ],
    "an Azure DevOps organization": [
      AZURE,
      undefined,
      "https://dev.azure.com/org/My%20Org/_git/sdk",
      "https://dev.azure.com/org",
      "azure-token",
    ],
    "the build's server": [
      {},
      BUILD,
      "https://tfs.example/c/My%20Org/_git/sdk",
      "https://tfs.example/c",
      "azure-token",
    ],
    "an enterprise connection's server": [
      { githubEnterpriseConnection: "id" },
      BUILD,
      "https://ghe.example/My%20Org/sdk.git",
      "https://ghe.example/api/v3",
      "connection-token",
    ],
    "github.com for a GitHub connection": [
      { githubConnection: "id" },
      BUILD,
      "https://github.com/My%20Org/sdk.git",
      "https://api.github.com",
      "connection-token",
    ],
    "a mirror of Azure Repos": [
      { gitUrl: "https://mirror.example", apiUrl: "https://dev.azure.com/org" },
      undefined,
      "https://mirror.example/My%20Org/sdk.git",
      "https://dev.azure.com/org",
      "azure-token",
    ],
    "a short SSH address": [
      { gitUrl: "git@git.example:" },
      undefined,
      "git@git.example:My Org/sdk.git",
      undefined,
      "github-token",
    ],
    "an SSH URL": [
      { gitUrl: "ssh://git@git.example" },
      undefined,
      "ssh://git@git.example/My Org/sdk.git",
      undefined,
      "github-token",
    ],
  };
  for (const [name, [options, pipeline, cloneUrl, apiUrl, token]] of Object.entries(servers))
    it(`takes ${name}`, () => {
      const hosting = hostingFor(options, { pipeline });
      assert.equal(hosting.cloneUrl(REPO), cloneUrl);
      assert.equal(hosting.apiUrl, apiUrl);
      assert.equal(hosting.token, token);
    });

  const apis = {
    "https://acme.ghe.com": "https://api.acme.ghe.com",
    "https://github.com.example": "https://github.com.example/api/v3",
  };
  for (const [gitUrl, apiUrl] of Object.entries(apis))
    it(`finds the API of ${gitUrl}`, () => assert.equal(hostingFor({ gitUrl }).apiUrl, apiUrl));

  const onlyAzure = { SYSTEM_ACCESSTOKEN: "azure-token" };
  const guesses = [
    ["https://org.visualstudio.com", BOTH_TOKENS, "azure-repos"],
    ["http://dev.azure.com/org", BOTH_TOKENS, "azure-repos"],
    ["https://git.example/https://dev.azure.com", BOTH_TOKENS, "github"],
    ["https://dev.azure.com.example", BOTH_TOKENS, "github"],
    ["https://tfs.example", onlyAzure, "azure-repos"],
    ["https://tfs.example", BOTH_TOKENS, "github"],
    ["https://tfs.example", {}, "github"],
    ["https://git.example/api/v3", onlyAzure, "github"],
    ["https://api.github.com", onlyAzure, "github"],
    [undefined, onlyAzure, "github"],
  ];
  for (const [apiUrl, env, forge] of guesses)
    it(`takes the API ${apiUrl} with the tokens [${Object.keys(env)}] for ${forge}`, () =>
      assert.equal(hostingFor({ apiUrl }, { env }).forge, forge));

  it("takes a local repository with or without .git, preferring it with", () => {
    const cwd = folderWith({ "r/o/bare.git/x": "", "r/o/bare/x": "", "r/o/checkout/x": "" });
    const find = (name) => hostingFor({ gitUrl: "r" }, { cwd }).cloneUrl({ owner: "o", name });
    const prefix = join(cwd, "r", "o").replaceAll("\\", "/");
    assert.equal(find("bare"), `${prefix}/bare.git`);
    assert.equal(find("checkout"), `${prefix}/checkout`);
    assert.equal(find("absent"), `${prefix}/absent.git`);
  });

  const pages = [
    [AZURE, "https://dev.azure.com/org/My%20Org/_git/sdk"],
    [{ gitUrl: "local" }, "https://github.com/My%20Org/sdk"],
    [{ gitUrl: "local", apiUrl: "https://git.example/api/v3" }, "https://git.example/My%20Org/sdk"],
  ];
  for (const [options, page] of pages)
    it(`has a repository's page at ${page}`, () => assert.equal(hostingFor(options).webUrl(REPO), page));

  const refusals = {
    "an API that is not HTTP": [{ apiUrl: "ftp://git.example" }, "ftp://git.example is not an http or https URL."],
    "a malformed git URL": [{ gitUrl: "https://a b" }, "https://a b is not an http or https URL."],
    "Azure Repos with no collection": [{ forge: "azure-repos" }, /collection is not known/],
    "a connection with no token": [{ githubConnection: "id" }, /service connection gives no token/],
    "credentials in the API's URL": [{ apiUrl: "http://me@git.example" }, /must not hold credentials/],
  };
  for (const [name, [options, message]] of Object.entries(refusals))
    it(`refuses ${name}`, () =>
      assert.throws(() => hostingFor(options, { pipeline: { connection: () => ({}) } }), { message }));

  it("refuses credentials in a URL without repeating them", () => {
    assert.throws(
      () => hostingFor({ gitUrl: "https://me:hunter2@git.example" }),
      ({ message }) => /credentials/.test(message) && !message.includes("hunter2"),
    );
  });

  it("ignores a connection outside a pipeline", () =>
    assert.equal(hostingFor({ githubEnterpriseConnection: "id" }).apiUrl, "https://api.github.com"));

  it("finds the project in both forms of an Azure Repos URL", () => {
    const projects = {
      "https://org@dev.azure.com/org/My%20Project/_git/specs": "My Project",
      "https://dev.azure.com/org/_git/specs": "specs",
      "https://org.visualstudio.com/_git/specs": "specs",
      "https://org.visualstudio.com/Project/_git/specs": "Project",
      "https://tfs.example/tfs/Ours/_git/specs": "specs",
      "https://tfs.example/tfs/Ours/Project/_git/specs": "Project",
    };
    for (const [url, project] of Object.entries(projects))
      assert.equal(projectInAzureUrl(url, "https://tfs.example/tfs/ours/"), project, url);
  });
});

describe("a forge's token", () => {
  const schemes = {
    "a personal access token": [{ SYSTEM_ACCESSTOKEN: "personal" }, undefined, /^Basic /],
    "a JWT": [{ SYSTEM_ACCESSTOKEN: "eyJ0.e30.x" }, undefined, /^Bearer eyJ0/],
    "the job's token": [{}, { jobToken: "opaque" }, /^Bearer opaque$/],
  };
  for (const [name, [env, pipeline, header]] of Object.entries(schemes))
    it(`goes to Azure DevOps in the right scheme when it is ${name}`, () =>
      assert.match(hostingFor(AZURE, { env, pipeline }).authorization, header));

  it("is never that of the other forge", () =>
    assert.equal(hostingFor(AZURE, { env: { GITHUB_TOKEN: "github-token" } }).authorization, undefined));

  it("is read again from its file, and masked", () => {
    const host = libraryHost({ cwd: folderWith({ token: "first-token\n" }), env: BOTH_TOKENS });
    const hosting = new Hosting({ tokenFile: "token" }, host);
    assert.equal(hosting.token, "first-token");
    writeFiles(host.cwd, { token: "second-token" });
    hosting.renewToken();
    assert.equal(hosting.token, "second-token");
    assert.equal(host.secrets.redact("first-token second-token"), "*** ***");
  });

  it("is not required for a dry run", () =>
    assert.equal(hostingFor({}, { env: {} }).requireApi(false), "https://api.github.com"));

  it("is asked for by its name on each forge", () => {
    assert.throws(() => hostingFor({}, { env: {} }).requireApi(true), /There is no token\. Set GITHUB_TOKEN, or/);
    assert.throws(
      () => hostingFor(AZURE, { env: {} }).requireApi(true),
      /There is no token\. Set SYSTEM_ACCESSTOKEN\./,
    );
  });

  it("is of no use when the repositories are local and no API is named", () =>
    assert.throws(() => hostingFor({ gitUrl: "local" }).requireApi(false), /need the forge's API/));

  it("is given to git for the repositories' server only", async () => {
    const env = { ...BOTH_TOKENS, PATH: process.env.PATH };
    const git = hostingFor({ gitUrl: "https://git.example" }, { env }).git(folderWith());
    const headerFor = (url) => git.textIfAny(["config", "--get-urlmatch", "http.extraHeader", url]);
    assert.match(await headerFor("https://git.example/o/r.git"), /^Authorization: Basic /);
    assert.equal(await headerFor("https://other.example/o/r.git"), undefined);
  });
});

describe("the route to a server", () => {
  const routeTo = (url, network, env = {}) =>
    hostingFor({}, { env, pipeline: { network: () => network } }).routeTo(url);
  const PROXIED = { proxy: { url: "http://proxy.example:3128", bypass: ["inside"] } };

  it("goes through the agent's proxy", () =>
    assert.equal(routeTo("https://git.example", PROXIED, { NO_PROXY: "a" }).proxy.href, "http://proxy.example:3128/"));

  for (const name of ["NO_PROXY", "no_proxy"])
    it(`is direct with ${name}=*`, () =>
      assert.equal(routeTo("https://git.example", PROXIED, { [name]: "a, *" }).proxy, "none"));

  it("is direct where the agent's proxy is bypassed", () =>
    assert.equal(routeTo("https://inside.example", PROXIED).proxy, "none"));

  it("is left to the environment when there is no agent, or it has no proxy", () => {
    assert.equal(routeTo("https://git.example", {}).proxy, undefined);
    assert.equal(hostingFor({}).routeTo("https://git.example").proxy, undefined);
  });

  it("uses the agent's certificates", () => {
    const folder = folderWith({ ca: "CA", cert: "CERT", key: "KEY" });
    const clientCertificate = { file: join(folder, "cert"), keyFile: join(folder, "key"), passphrase: "word" };
    const { tls } = routeTo("https://git.example", { caFile: join(folder, "ca"), clientCertificate });
    assert.deepEqual(tls, { ca: "CA", cert: "CERT", key: "KEY", passphrase: "word" });
  });

  it("takes the key from the certificate's file when it has none of its own", () => {
    const clientCertificate = { file: join(folderWith({ both: "BOTH" }), "both") };
    assert.equal(routeTo("https://git.example", { clientCertificate }).tls.key, "BOTH");
  });
});

describe("the server of an origin", () => {
  const origins = {
    "https://me@dev.azure.com/org/project/_git/specs": { apiUrl: "https://dev.azure.com/org" },
    "https://org.visualstudio.com/project/_git/specs": { apiUrl: "https://org.visualstudio.com" },
    "https://github.com/org/specs": {},
    "https://me@github.com/org/specs": {},
    "https://github.com.example/org/specs": undefined,
    "https://git.example/https://github.com/specs": undefined,
    "https://git.example/https://dev.azure.com/org/specs": undefined,
    "git@github.com:org/specs.git": { gitUrl: "git@github.com:", apiUrl: "https://api.github.com" },
    "git@github.com.example:org/specs.git": { gitUrl: "git@github.com.example:", apiUrl: undefined },
    "ssh://git@git.example/deep/org/specs/": { gitUrl: "ssh://git@git.example/deep", apiUrl: undefined },
  };
  for (const [origin, server] of Object.entries(origins))
    it(`${server ? "follows from" : "must be named for"} ${origin}`, () =>
      assert.deepEqual(inferServer(origin, "."), server));

  it("is two folders up from a local one", () => {
    const root = folderWith();
    assert.deepEqual(inferServer("../remotes/org/specs.git", join(root, "spec")), { gitUrl: join(root, "remotes") });
  });
});

describe("a repository's name", () => {
  it("may have spaces, brackets and any letters", () =>
    assert.deepEqual(parseRepo("My (\u00e9) 2/.a_b-c", "other"), { owner: "My (\u00e9) 2", name: ".a_b-c" }));

  it("takes the default owner", () => assert.deepEqual(parseRepo("sdk", "org"), { owner: "org", name: "sdk" }));

  it("must have an owner", () => assert.throws(() => parseRepo("sdk", undefined), /"sdk" has no owner/));

  for (const text of ["a/b/c", "a/", "../b", "a/.", "-a/b", "a/b?", "?a/b"])
    it(`may not be ${text}`, () => assert.throws(() => parseRepo(text, "org"), /is not a repository/));

  it("is compared in any letter case", () => {
    assert.equal(sameRepo(REPO, { owner: "my org", name: "SDK" }), true);
    assert.equal(sameRepo(REPO, { ...REPO, name: "other" }), false);
  });
});

describe("a failure of git", () => {
  const explain = (stderr, forge, access) => asRefusal(new GitError("x", stderr), REPO, forge, access)?.message;

  for (const stderr of [
    "returned error: 403",
    "HTTP 401",
    "Permission to a/b denied",
    "TF401027",
    "Authentication failed",
  ])
    it(`is a refused token when it says "${stderr}"`, () =>
      assert.equal(
        explain(stderr, "github", "push"),
        `My Org/sdk refused the token, which needs the permission "Contents: write".\ngit x failed: ${stderr}`,
      ));

  for (const stderr of ["returned error: 404", "repository 'x' not found", "TF401019"])
    it(`may be a hidden repository when it says "${stderr}"`, () =>
      assert.equal(
        explain(stderr, "github", "read"),
        `My Org/sdk does not exist, or the token lacks the permission "Contents: read" on it.\ngit x failed: ${stderr}`,
      ));

  it("names Azure Repos' permissions, and the reach of a job's token", () => {
    assert.match(explain("HTTP 403", "azure-repos", "push"), /"Contribute", "Create branch" and "Force push"/);
    assert.match(explain("TF401019", "azure-repos", "read"), /"Read" on it\. A job's own token reaches only/);
  });

  it("is otherwise no refusal", () => assert.equal(explain("returned error: 500", "github", "read"), undefined));
});
