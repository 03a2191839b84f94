import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import { Hosting } from "../../shared/forge/servers/index.ts";
import { projectInAzureUrl } from "../../shared/repository/git/index.ts";

// These only compute addresses; nothing is contacted.
describe("hosting", () => {
  const env = { GITHUB_TOKEN: "github-token", SYSTEM_ACCESSTOKEN: "azure-token" };
  const describeHosting = (options, pipeline) => {
    const hosting = new Hosting(options, { ...libraryHost({ env }), pipeline });
    return [hosting.cloneUrl({ owner: "My Org", name: "sdk" }), hosting.apiUrl, hosting.token];
  };

  it("derives the other URL, and takes the forge's own token", () => {
    assert.deepEqual(describeHosting({}), [
      "https://github.com/My%20Org/sdk.git",
      "https://api.github.com",
      "github-token",
    ]);
    assert.deepEqual(describeHosting({ apiUrl: "https://git.example/api/v3/" }), [
      "https://git.example/My%20Org/sdk.git",
      "https://git.example/api/v3",
      "github-token",
    ]);
    assert.deepEqual(describeHosting({ gitUrl: "https://dev.azure.com/org" }), [
      "https://dev.azure.com/org/My%20Org/_git/sdk",
      "https://dev.azure.com/org",
      "azure-token",
    ]);
  });

  it("takes the build's server, or a service connection's", () => {
    const pipeline = {
      repository: { forge: "azure-repos", serverUrl: "https://tfs.example/c/" },
      connection: () => ({ url: "https://ghe.example/", token: "connection-token" }),
    };
    assert.deepEqual(describeHosting({}, pipeline), [
      "https://tfs.example/c/My%20Org/_git/sdk",
      "https://tfs.example/c",
      "azure-token",
    ]);
    assert.deepEqual(describeHosting({ githubEnterpriseConnection: "id" }, pipeline), [
      "https://ghe.example/My%20Org/sdk.git",
      "https://ghe.example/api/v3",
      "connection-token",
    ]);
  });

  it("sends Azure DevOps a personal access token as Basic, and the job's as Bearer", () => {
    const schemeOf = (token, pipeline) =>
      new Hosting(
        { gitUrl: "https://dev.azure.com/org" },
        { ...libraryHost({ env: { SYSTEM_ACCESSTOKEN: token } }), pipeline },
      ).authorization.split(" ")[0];
    assert.deepEqual(
      [schemeOf("personal"), schemeOf("eyJ0.e30.x"), schemeOf("opaque", { jobToken: "opaque" })],
      ["Basic", "Bearer", "Bearer"],
    );
  });

  it("goes direct with NO_PROXY=*, and where the agent's proxy is bypassed", () => {
    const pipeline = { network: () => ({ proxy: { url: "http://proxy.example:3128", bypass: ["inside"] } }) };
    const proxyOf = (url, own) =>
      String(new Hosting({}, { ...libraryHost({ env: own }), pipeline }).routeTo(url).proxy);
    assert.deepEqual(
      [
        proxyOf("https://git.example", {}),
        proxyOf("https://git.example", { NO_PROXY: "a, *" }),
        proxyOf("https://inside.example", {}),
      ],
      ["http://proxy.example:3128/", "none", "none"],
    );
  });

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

  it("refuses credentials in a URL without repeating them", () => {
    assert.throws(
      () => describeHosting({ gitUrl: "https://me:hunter2@git.example" }),
      ({ message }) => /credentials/.test(message) && !message.includes("hunter2"),
    );
  });
});
