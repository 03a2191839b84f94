import assert from "node:assert/strict";
import { join } from "node:path";
import { FAULTS } from "../../support/forge-server.js";
import { git } from "../../support/git.js";
import { publishingWorld } from "../../support/publishing.js";

const isApi = ({ url }) => /\/(api|_apis)\//.test(url.pathname);
const isPush = ({ url }) => url.pathname.endsWith("git-receive-pack");

for (const kind of ["github", "azure-repos"]) {
  for (const stage of ["open", "merged"]) {
    describe(`faults in publishing an ${stage === "open" ? "open" : "already merged"} pull request to ${kind} @slow`, function () {
      this.timeout(600_000);
      let world, out, reset, expected, requests;
      const refs = () => git(world.remote("fork/sdk"), "for-each-ref", "--format=%(refname) %(objectname)");
      const endState = () => ({ refs: refs(), pulls: structuredClone(world.server.pulls) });
      // Git goes over HTTP only where it is what fails, which makes each of the many runs three times quicker.
      const publish = (isGitLocal = true) =>
        world.publish(out, { specFolder: world.spec, gitUrl: isGitLocal ? join(world.root, "remotes") : undefined });

      before(async () => {
        world = await publishingWorld(kind, { change: { "specification/a/resource-manager/api.txt": "-gone" } });
        if (stage === "merged") {
          await world.generateAndPublish();
          world.merge();
        }
        out = await world.generate();
        const start = endState();
        reset = () => {
          world.server.pulls = structuredClone(start.pulls);
          for (const name of world.branches()) git(world.remote("fork/sdk"), "update-ref", "-d", `refs/heads/${name}`);
          for (const line of start.refs.split("\n")) git(world.remote("fork/sdk"), "update-ref", ...line.split(" "));
        };
        requests = 0;
        world.server.intercept = (request, carryOut) => {
          if (isApi(request)) requests++;
          return carryOut();
        };
        assert.equal((await publish()).executionResult, "succeeded");
        expected = endState();
      });
      after(() => world.server.close());

      /** Publishes with a fault at the requests whose index `isHit` picks, reruns if that failed, and checks the end state. */
      async function publishWith(fault, isHit, isTarget = isApi) {
        reset();
        let index = -1;
        world.server.intercept = (request, carryOut) => {
          if (!isTarget(request)) return carryOut();
          index++;
          return isHit(index) ? fault(request, carryOut) : carryOut();
        };
        const { executionResult } = await publish(isTarget === isApi);
        world.server.intercept = (request, carryOut) => carryOut();
        if (executionResult !== "succeeded") assert.equal((await publish()).executionResult, "succeeded");
        assert.deepEqual(endState(), expected);
        return executionResult;
      }

      for (const [name, fault] of Object.entries(FAULTS)) {
        it(`ends the same after ${name} at each request in turn`, async () => {
          assert.ok(requests >= 7);
          for (let at = 0; at < requests; at++) await publishWith(fault, (index) => index === at);
          await publishWith(fault, (index) => index === 0, isPush);
          await publish();
          assert.deepEqual(endState(), expected);
        });
      }

      it("ends the same after an outage from each request on", async () => {
        for (let at = 0; at < requests; at++) {
          assert.equal(await publishWith(FAULTS["a dropped connection"], (index) => index >= at), "failed");
        }
      });
    });
  }
}
