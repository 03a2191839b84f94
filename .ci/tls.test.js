// Publishes through a server that has a private authority and wants a client certificate. It needs openssl.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { runTask } from "../test/support/agent.js";
import { folderWith, read } from "../test/support/folders.js";
import { TOKEN } from "../test/support/forge-server.js";
import { publishingWorld } from "../test/support/publishing.js";

describe("the agent's certificates", () => {
  it("serve git and REST alike", async () => {
    const cwd = folderWith();
    const make = (name, ...more) =>
      execFileSync(
        "openssl",
        [
          "req",
          "-x509",
          "-newkey",
          "ec",
          "-pkeyopt",
          "ec_paramgen_curve:prime256v1",
          "-subj",
          `/CN=${name}`,
          "-keyout",
          `${name}.key`,
          "-out",
          `${name}.pem`,
          ...more,
        ],
        { cwd, stdio: "ignore" },
      );
    make("server", "-nodes", "-addext", "subjectAltName=IP:127.0.0.1");
    make("client", "-passout", "pass:key-passphrase");
    const world = await publishingWorld("github");
    const settings = {
      key: read(cwd, "server.key"),
      cert: read(cwd, "server.pem"),
      ca: read(cwd, "client.pem"),
      requestCert: true,
    };
    const front = createServer(settings, (socket) => {
      const back = connect(new URL(world.server.url).port, "127.0.0.1").on("error", () => socket.destroy());
      socket
        .on("error", () => back.destroy())
        .pipe(back)
        .pipe(socket);
    });
    await once(front.listen(0, "127.0.0.1"), "listening");
    try {
      const inputs = {
        outFolder: await world.generate(),
        specRepo: "org/specs",
        pr: 1,
        gitUrl: `https://127.0.0.1:${front.address().port}`,
      };
      const env = {
        GITHUB_TOKEN: TOKEN,
        AGENT_CAINFO: join(cwd, "server.pem"),
        AGENT_CLIENTCERT: join(cwd, "client.pem"),
        AGENT_CLIENTCERTKEY: join(cwd, "client.key"),
        SECRET_AGENT_CLIENTCERTPASSWORD: "key-passphrase",
        VSTS_SECRET_VARIABLES: '["Agent.ClientCertPassword"]',
      };
      const { errors } = await runTask("SdkPublish", inputs, { cwd, env });
      assert.deepEqual(errors, []);
      assert.equal(world.sdkPulls().length, 2);
    } finally {
      front.close();
      await world.server.close();
    }
  });
});
