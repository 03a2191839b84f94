import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import {
  authorizationOf,
  gitOfBuild,
  gitReaching,
  projectInAzureUrl,
  proxyFor,
  repoInUrl,
  usableToken,
} from "../../shared/repository/git/index.ts";
import { folderWith } from "../support/folders.js";
import { GIT_ENV } from "../support/git.js";

const SERVER = "https://git.example";

function hostWith({ network = {}, env, ...pipeline } = {}) {
  return { ...libraryHost({ env: { ...GIT_ENV, ...env } }), pipeline: { network: () => network, ...pipeline } };
}
const basic = (token) => `Basic ${btoa(`x-access-token:${token}`)}`;
/** The settings that git itself sees, as "key=value". */
const settingsOf = async (git) =>
  (await git.text(["config", "--list"])).split("\n").filter((line) => /^(http|credential|user)\./.test(line));
const SPEED = ["http.lowspeedlimit=1", "http.lowspeedtime=300"];

describe("the authorization for a server", () => {
  const cases = [
    ["GitHub's API", "a-token", "github", "rest", "Bearer a-token"],
    ["git on GitHub", "a-token", "github", "git", basic("a-token")],
    ["a personal token on Azure Repos", "a-token", "azure-repos", "rest", basic("a-token")],
    ["the job's token on Azure Repos", "job-token", "azure-repos", "git", "Bearer job-token"],
    ["a JSON web token on Azure Repos", "eyJab.cd.ef", "azure-repos", "git", "Bearer eyJab.cd.ef"],
  ];
  for (const [what, token, forge, use, header] of cases)
    it(`fits ${what}`, () =>
      assert.equal(authorizationOf(token, forge, use, hostWith({ jobToken: "job-token" })), header));

  it("is masked from then on", () => {
    const host = hostWith();
    const header = authorizationOf("a-token", "github", "git", host);
    assert.equal(host.secrets.redact(`a-token ${header}`), "*** Basic ***");
  });

  it("is not made of a macro that a fork's build left unexpanded", () => {
    assert.equal(usableToken(" $(Token)"), undefined);
    assert.equal(usableToken(" "), undefined);
    assert.equal(usableToken(" a\n"), "a");
  });
});

describe("the agent's proxy", () => {
  const proxyAt = (url, proxy) =>
    proxyFor(url, hostWith({ network: { proxy: { url: "http://proxy.example", bypass: ["x", "INSIDE"], ...proxy } } }))
      ?.href;

  it("is used for a server that no pattern bypasses", () =>
    assert.equal(proxyAt("https://git.test"), "http://proxy.example/"));
  it("is bypassed by a pattern in any letter case", () => assert.equal(proxyAt("https://inside.test"), undefined));
  it("has its credentials escaped", () =>
    assert.equal(
      proxyAt("https://git.test", { username: "a@b", password: "%:" }),
      "http://a%40b:%25%3A@proxy.example/",
    ));
  it("is none in a terminal", () => assert.equal(proxyFor(SERVER, libraryHost({})), undefined));
});

describe("git that reaches a server", () => {
  const settingsFor = (server, host) =>
    settingsOf(gitReaching([{ url: SERVER, forge: "github", ...server }], folderWith(), host));

  it("sends its token to that server alone, and follows no redirect", async () => {
    assert.deepEqual(await settingsFor({ token: "a-token" }, hostWith()), [
      `http.${SERVER}.extraheader=`,
      `http.${SERVER}.extraheader=Authorization: ${basic("a-token")}`,
      `http.${SERVER}.followredirects=false`,
      ...SPEED,
    ]);
  });

  it("has no settings for a folder", async () =>
    assert.deepEqual(await settingsFor({ url: "/remotes", token: "a-token" }, hostWith()), SPEED));

  it("keeps the settings that its environment has", async () => {
    const env = { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "user.name", GIT_CONFIG_VALUE_0: "A" };
    assert.deepEqual(await settingsFor({}, hostWith({ env })), ["user.name=A", ...SPEED]);
  });

  const network = {
    proxy: { url: "http://proxy.example", bypass: [] },
    caFile: "ca.pem",
    clientCertificate: { file: "c.pem", keyFile: "k.pem", passphrase: "open sesame" },
  };

  it("uses the agent's proxy and certificates", async () => {
    const settings = (await settingsFor({}, hostWith({ network }))).filter((line) => line.includes(SERVER));
    assert.deepEqual(
      settings.map((line) => line.replace(`http.${SERVER}.`, "")),
      [
        "proxy=http://proxy.example/",
        "sslcainfo=ca.pem",
        "sslcert=c.pem",
        "sslkey=k.pem",
        "sslcertpasswordprotected=true",
      ],
    );
  });

  it("gives the key's passphrase for a certificate, and for nothing else", async () => {
    const git = gitReaching([], folderWith(), hostWith({ network }));
    assert.match(
      await git.text(["credential", "fill"], { input: "protocol=cert\nhost=\nusername=\npath=c.pem\n" }),
      /^password=open sesame$/m,
    );
    await assert.rejects(git.text(["credential", "fill"], { input: "protocol=https\nhost=git.example\nusername=a\n" }));
  });

  const headersOfBuild = async (forge, host) => {
    const repository = { forge, serverUrl: SERVER, url: "https://me@other.example/r" };
    return (
      await settingsOf(gitOfBuild(folderWith(), hostWith({ repository, jobToken: "job-token", ...host })))
    ).filter((line) => line.includes("Authorization"));
  };

  it("has the job's token for both addresses of the build's repository on Azure Repos", async () => {
    assert.deepEqual(await headersOfBuild("azure-repos"), [
      `http.${SERVER}.extraheader=Authorization: Bearer job-token`,
      "http.https://other.example/r.extraheader=Authorization: Bearer job-token",
    ]);
  });

  it("does not give the job's token to GitHub", async () => assert.deepEqual(await headersOfBuild("github"), []));
});

describe("a repository's address", () => {
  const repositories = {
    "https://github.com/o/r": "o/r",
    "git@github.com:o/r.git": "o/r",
    "C:\\remotes\\o\\r": "o/r",
    "https://dev.azure.com/org/My%20Shop/_git/r/": "My Shop/r",
    "https://dev.azure.com/org/_git/r": "r/r",
    "https://org.visualstudio.com/DefaultCollection/_git/r": "r/r",
    "https://server.example/tfs/_git/r": "r/r",
    "https://server.example/tfs/all/shop/_git/r": "shop/r",
    r: undefined,
  };
  for (const [url, repository] of Object.entries(repositories))
    it(`${url} is ${repository}`, () => assert.equal(repoInUrl(url), repository));

  it("leaves out the project when it starts with the collection's own", () => {
    assert.equal(projectInAzureUrl("https://server.example/All/_git/r", "https://server.example/all/"), "r");
    assert.equal(projectInAzureUrl("https://server.example/all/_git/r", "https://other.example/all/"), "all");
  });
});
