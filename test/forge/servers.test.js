import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import { Hosting } from "../../shared/forge/servers/index.ts";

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

  it("refuses credentials in a URL without repeating them", () => {
    assert.throws(
      () => describeHosting({ gitUrl: "https://me:hunter2@git.example" }),
      ({ message }) => /credentials/.test(message) && !message.includes("hunter2"),
    );
  });
});
