import assert from "node:assert/strict";
import { RunError } from "../../../shared/base/diagnostics/index.ts";
import { Session } from "../../../shared/sdk/publish/session.ts";
import { loggingHost, newSession } from "../../support/publish-fixtures.js";

describe("a publishing session", () => {
  const failWith = (error) => () => Promise.reject(error);
  const apply = (session, before, results) => session.applyTo({ result: "succeeded", notes: [], ...before }, results);

  it("logs an action, and takes it", async () => {
    const session = newSession();
    assert.equal(await session.act("push it", async () => "done"), "done");
    assert.deepEqual(session.host.lines, ["Push it."]);
  });

  it("only lists an action in a dry run", async () => {
    const session = newSession({ isDryRun: true });
    await session.act("push it", assert.fail);
    assert.deepEqual(session.plannedActions, ["Would push it."]);
  });

  it("adds a warning to the notes, without secrets", () => {
    const session = newSession({ env: { GITHUB_TOKEN: "the-secret-token" } });
    session.warn("Mind the-secret-token");
    assert.deepEqual(apply(session, { notes: ["Old"] }), {
      result: "warning",
      failure: undefined,
      notes: ["Old", "Mind ***"],
    });
    assert.deepEqual(session.host.lines, ["warning: Mind ***"]);
  });

  it("records the first failure", async () => {
    const session = newSession();
    for (const message of ["First", "Second"]) await session.recordFailure(failWith(new RunError(message)));
    assert.deepEqual(apply(session), { result: "failed", failure: { step: "publish", error: "First" }, notes: [] });
  });

  it("replaces an inherited failure, but not the run's own", () => {
    const session = newSession();
    session.fail(new RunError("New"));
    assert.equal(apply(session, { failure: { error: "Old", isInherited: true } }).failure.error, "New");
    assert.equal(apply(session, { failure: { error: "Old" } }).failure.error, "Old");
  });

  it("lets a bug through", () => assert.rejects(newSession().recordFailure(failWith(new TypeError())), TypeError));

  it("lets a failure through once it is cancelled", () =>
    assert.rejects(newSession({ signal: AbortSignal.abort() }).recordFailure(failWith(new RunError("Stop"))), /Stop/));

  it("changes notEnabled only for a failure", () => {
    assert.equal(apply(newSession(), { result: "notEnabled" }, ["warning"]).result, "notEnabled");
    assert.equal(apply(newSession(), { result: "notEnabled" }, ["failed"]).result, "failed");
  });

  it("keeps a package's failure apart, under its name and in its span", async () => {
    const traced = [];
    const child = (name, attributes, run) => run({ fail: (reason) => traced.push({ name, attributes, reason }) });
    const session = new Session(loggingHost(), { child }, undefined);
    await session.forPackage("a", async (own) => own.fail(new RunError("Oops")));
    assert.equal(session.hasFailed, false);
    assert.deepEqual(session.host.lines, ["error: a: Oops"]);
    assert.deepEqual(traced, [{ name: "package a", attributes: { "sdk.package": "a" }, reason: "Oops" }]);
  });
});
