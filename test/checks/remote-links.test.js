import assert from "node:assert/strict";
import dns from "node:dns";
import { setTimeout as sleep } from "node:timers/promises";
import sinon from "sinon";
import { checkLinks } from "../../shared/checks/links/index.ts";
import { isPrivateAddress } from "../../shared/checks/links/request.ts";
import { folderWith, read } from "../support/folders.js";
import { serve } from "../support/http-server.js";

describe("links to the web", () => {
  const servers = [];
  afterEach(async () => {
    sinon.restore();
    await Promise.all(servers.splice(0).map((server) => server.close()));
  });

  /** A server that records each request as "HEAD /a". */
  async function site(handle = () => ({})) {
    const asked = [];
    const server = await serve((request) => {
      asked.push(`${request.method} ${request.url.pathname}`);
      return handle(request, asked);
    });
    servers.push(server);
    return { ...server, asked, host: new URL(server.url).host };
  }

  async function check(links, allowed, { files, ...options } = {}) {
    const settings = { private_link_hosts: allowed.map(({ host }) => host) };
    const cwd = folderWith({
      "a.md": links.map((link) => `[a](${link})`).join("\n"),
      ".docsettings.yml": settings,
      ...files,
    });
    const report = await checkLinks({ cwd, env: {}, remote: true, ...options });
    return { ...report, cwd, rules: report.findings.map(({ severity, rule }) => `${severity} ${rule}`) };
  }

  for (const [status, rules] of [
    [200, []],
    [400, ["error link-remote"]],
    [404, ["error link-remote"]],
    [410, ["error link-remote"]],
    [403, ["warning link-unknown"]],
    [503, ["warning link-unknown"]],
  ])
    it(`are judged by a ${status}`, async () => {
      const web = await site(() => ({ status }));
      assert.deepEqual((await check([`${web.url}/a`], [web])).rules, rules);
    });

  it("are asked once each, by GET only when HEAD fails", async () => {
    const web = await site(({ method, url }) => ({ status: method === "HEAD" && url.pathname === "/b" ? 404 : 200 }));
    await check([`${web.url}/a#x`, `${web.url}/a#y`, `${web.url}/b`], [web]);
    assert.deepEqual(web.asked.sort(), ["GET /b", "HEAD /a", "HEAD /b"]);
  });

  it("carry no token or password", async () => {
    let authorization = "not asked";
    const web = await site(({ headers }) => ({ body: void (authorization = headers.authorization) }));
    await check([`http://me:pw@${web.host}/a`], [web], { env: { GITHUB_TOKEN: "secret-token" } });
    assert.equal(authorization, undefined);
  });

  it("go to one host two at a time", async () => {
    let open = 0;
    let most = 0;
    const web = await site(async () => {
      open++;
      most = Math.max(most, open);
      await sleep(20);
      open--;
      return {};
    });
    await check(
      [..."abcdef"].map((name) => `${web.url}/${name}`),
      [web],
    );
    assert.equal(most, 2);
  });

  it("are tried once more after a 429", async () => {
    const web = await site((_, asked) => ({ status: asked.length === 1 ? 429 : 404, headers: { "retry-after": "0" } }));
    assert.deepEqual((await check([`${web.url}/a`], [web])).rules, ["error link-remote"]);
  });

  it("leave a host alone that asks for a long rest", async () => {
    const web = await site(() => ({ status: 429, headers: { "retry-after": "61" } }));
    await check(
      [..."abcdef"].map((name) => `${web.url}/${name}`),
      [web],
    );
    assert.ok(web.asked.length <= 2, web.asked.join());
  });

  it("are not known after a time-out", async () => {
    const web = await site(() => undefined);
    const { findings } = await check([`${web.url}/a`], [web], { requestTimeoutSeconds: 0.05 });
    assert.match(findings[0].message, /it did not answer in time, so it is not known whether it works/);
  });

  it("are not known when the connection is dropped", async () => {
    const web = await site(({ drop }) => drop());
    assert.deepEqual((await check([`${web.url}/a`], [web])).rules, ["warning link-unknown"]);
  });

  for (const [code, rule] of [
    ["ENOTFOUND", "error link-remote"],
    ["EAI_AGAIN", "warning link-unknown"],
  ])
    it(`are judged by the name server's ${code}`, async () => {
      sinon.stub(dns.promises, "lookup").rejects(Object.assign(new Error(code), { code }));
      assert.deepEqual((await check(["http://gone.test/a"], [])).rules, [rule]);
    });

  for (const [hops, rules] of [
    [10, []],
    [11, ["warning link-unknown"]],
  ])
    it(`are judged after ${hops} redirects`, async () => {
      const web = await site((_, asked) => (asked.length > hops ? {} : { status: 302, headers: { location: "/b" } }));
      assert.deepEqual((await check([`${web.url}/a`], [web])).rules, rules);
    });

  it("do not go to a private address", async () => {
    const web = await site();
    const { scope } = await check([`${web.url}/a`, `${web.url.replace("127.0.0.1", "localhost")}/a`], []);
    assert.deepEqual(web.asked, []);
    assert.match(scope, /Did not ask about 2 links to a private address/);
  });

  it("do not follow a redirect to a private address", async () => {
    const inner = await site();
    const web = await site(() => ({ status: 302, headers: { location: inner.url } }));
    await check([`${web.url}/a`], [web]);
    assert.deepEqual(inner.asked, []);
  });

  it("go through the proxy that the environment names", async () => {
    const web = await site();
    const proxy = await site(() => ({ status: 404 }));
    assert.deepEqual((await check([`${web.url}/a`], [web], { env: { HTTP_PROXY: proxy.url } })).rules, [
      "error link-remote",
    ]);
  });

  it("are asked on the branch that replaces the default one", async () => {
    const web = await site();
    const options = { branchReplaceRegex: "^(http://.*/blob/)main(/.*)$", branchReplacementName: "1$abc" };
    await check([`${web.url}/blob/main/a`], [web], options);
    assert.deepEqual(web.asked, ["HEAD /blob/1$abc/a"]);
  });

  it("are skipped when cached, and cached when good", async () => {
    const web = await site(({ url }) => ({ status: url.pathname === "/b" ? 200 : 404 }));
    const options = { files: { "in.txt": `${web.url}/a\n` }, inputCacheFile: "in.txt", outputCacheFile: "out.txt" };
    const { cwd } = await check(
      [..."abc"].map((name) => `${web.url}/${name}`),
      [web],
      options,
    );
    assert.equal(read(cwd, "out.txt"), `${web.url}/a\n${web.url}/b\n`);
  });

  const messageFor = async (link, allowed, options) =>
    (await check([link], allowed, options)).findings[0].message.replace(/^".*?" /, "");

  it("name the status that breaks them", async () => {
    const web = await site(() => ({ status: 404 }));
    assert.equal(await messageFor(`${web.url}/a`, [web]), "answers 404.");
  });

  it("name where a redirect led", async () => {
    const web = await site(({ url }) =>
      url.pathname === "/a" ? { status: 301, headers: { location: "/b" } } : { status: 503 },
    );
    assert.equal(
      await messageFor(`${web.url}/a`, [web]),
      `leads to ${web.url}/b, which answers 503, so it is not known whether it works.`,
    );
  });

  it("are not followed to another protocol", async () => {
    const web = await site(() => ({ status: 302, headers: { location: "app://open" } }));
    assert.equal(await messageFor(`${web.url}/a`, [web]), "leads to app:, so it is not known whether it works.");
  });

  it("are good when a 3xx names no other place", async () => {
    const web = await site(() => ({ status: 300 }));
    assert.deepEqual((await check([`${web.url}/a`], [web])).rules, []);
  });

  it("are broken when they are no address", async () =>
    assert.equal(await messageFor("http://a:b:c", []), "is not a valid address."));

  it("are not asked when their host is reserved for examples", async () => {
    const lookup = sinon.stub(dns.promises, "lookup").rejects(new Error("asked"));
    const { rules } = await check(
      ["https://example.com", "https://a.example.org", "https://a.example", "https://a.invalid"],
      [],
    );
    assert.deepEqual(rules, []);
    assert.equal(lookup.callCount, 0);
  });

  it("say who asks", async () => {
    let agent;
    const web = await site(({ headers }) => ({ body: void (agent = headers["user-agent"]) }));
    await check([`${web.url}/a`], [web]);
    assert.equal(agent, "engsys-tasks link check");
  });

  it("reach an allowed host by its name", async () => {
    const web = await site();
    sinon.stub(dns.promises, "lookup").resolves([{ address: "127.0.0.1", family: 4 }]);
    await check([`http://wiki.test:${new URL(web.url).port}/a`], [{ host: "WIKI.test" }]);
    assert.deepEqual(web.asked, ["HEAD /a"]);
  });

  it("are counted, and so are those that were not asked", async () => {
    const [web, inside] = await Promise.all([site(), site()]);
    const { scope } = await check([`${web.url}/a`, `${inside.url}/a`], [web]);
    assert.equal(
      scope,
      "Checked 2 links in 1 file. Did not ask about 1 link to a private address; see private_link_hosts.",
    );
  });

  it("leave a host alone after a second 429", async () => {
    const web = await site(() => ({ status: 429, headers: { "retry-after": "0" } }));
    const { findings } = await check(
      ["a", "b", "c", "d"].map((path) => `${web.url}/${path}`),
      [web],
    );
    assert.match(findings.at(-1).message, /it has stopped answering, or asked for a rest, and is left alone/);
  });

  it("go on to a host whose failures are not in a row", async () => {
    const web = await site((request) => (request.url.pathname === "/drop" ? request.drop() : {}));
    const links = [1, 2, 3, 4].flatMap((i) => [`/drop?${i}`, `/a?${i}`, `/b?${i}`, `/c?${i}`]);
    assert.equal(
      (
        await check(
          links.map((path) => web.url + path),
          [web],
        )
      ).rules.length,
      4,
    );
  });

  for (const noProxy of ["*", "other.test, 127.0.0.1"])
    it(`go past the proxy when NO_PROXY is ${noProxy}`, async () => {
      const [web, proxy] = await Promise.all([site(), site()]);
      await check([`${web.url}/a`], [web], { env: { http_proxy: proxy.url, NO_PROXY: noProxy } });
      assert.deepEqual(web.asked, ["HEAD /a"]);
    });

  it("need a regex to go with the name of a branch", async () => {
    await assert.rejects(
      check([], [], { branchReplacementName: "b" }),
      /branchReplacementName needs branchReplaceRegex/,
    );
  });

  it("are followed through a branch's new name, whatever the regex's letter case", async () => {
    const web = await site();
    await check([`${web.url}/blob/main/a`], [web], {
      branchReplaceRegex: "(.*/BLOB/)main(/.*)",
      branchReplacementName: "topic",
    });
    assert.deepEqual(web.asked, ["HEAD /blob/topic/a"]);
  });
});

describe("a private address", () => {
  for (const address of [
    "10.0.0.1",
    "172.31.255.255",
    "169.254.169.254",
    "168.63.129.16",
    "0.0.0.0",
    "::1",
    "::ffff:7f00:1",
    "fd00::1",
    "fe80::1",
  ])
    it(`includes ${address}`, () => assert.equal(isPrivateAddress(address), true));
  for (const address of ["172.32.0.0", "11.0.0.0", "2001:db8::1", "::ffff:808:808"])
    it(`does not include ${address}`, () => assert.equal(isPrivateAddress(address), false));
});
