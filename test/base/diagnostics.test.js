import assert from "node:assert/strict";
import {
  diagnose,
  didYouMean,
  errorCode,
  formatDiagnostic,
  InputError,
  reasonOf,
  RunError,
  Warnings,
} from "../../shared/base/diagnostics/index.ts";

const systemError = (details) => Object.assign(new Error("raw"), details);
const location = { path: "a.yml", line: 2, column: 3 };

describe("a diagnostic", () => {
  it("is written as place, severity and message", () =>
    assert.equal(formatDiagnostic({ message: "Bad.", location }, "error"), "a.yml:2:3: error: Bad."));

  it("leaves out what it does not have", () => {
    assert.equal(formatDiagnostic({ message: "Bad.", location: { path: "a.yml" } }), "a.yml: Bad.");
    assert.equal(formatDiagnostic({ message: "Bad." }), "Bad.");
  });

  it("suggests a near word", () => assert.equal(didYouMean("nmae", ["name"]), ' Did you mean "name"?'));
  it("suggests no far word", () => assert.equal(didYouMean("other", ["name"]), ""));

  it("is collected once for each place, in order", () => {
    const warnings = new Warnings();
    warnings.add("b");
    warnings.add("b", location);
    warnings.addAll([{ message: "a" }, { message: "b" }]);
    assert.deepEqual(warnings.list(), [{ message: "b" }, { message: "b", location }, { message: "a" }]);
  });
});

describe("an error", () => {
  it("of input has exit code 2", () => assert.equal(new InputError("Bad.").exitCode, 2));
  it("of a run has exit code 1", () => assert.equal(new RunError("Bad.").exitCode, 1));
  it("shows its kind and place", () =>
    assert.equal(String(new RunError("Bad.", location)), "RunError: a.yml:2:3: Bad."));

  it("of ours is diagnosed by its own message", () =>
    assert.deepEqual(diagnose(new InputError("Bad.", location)), { message: "Bad.", location }));

  it("of the system is diagnosed without a stack", () =>
    assert.deepEqual(diagnose(systemError({ syscall: "open" })), { message: "The system refused an operation: raw" }));

  it("of any other kind is our fault, and shows its stack", () => {
    const error = new TypeError("oops");
    assert.equal(diagnose(error).message, `This is a fault in engsys-tasks; please report it.\n${error.stack}`);
  });

  it("may be any value", () => {
    assert.match(diagnose("text").message, /report it\.\ntext$/);
    assert.equal(reasonOf(null), "null");
  });

  it("has a code only if that is text", () => assert.equal(errorCode({ code: 1 }), undefined));
});

describe("the reason for a failure", () => {
  for (const [code, reason] of Object.entries({
    ENOENT: "it does not exist",
    ENOTDIR: "a part of its path is not a folder",
    EISDIR: "it is a folder",
    EACCES: "permission is denied",
    EPERM: "permission is denied",
    ELOOP: "its links form a loop",
    ENOSPC: "the disk is full",
    EROFS: "the file system is read-only",
    ENAMETOOLONG: "its name is too long",
    EOTHER: "raw",
  }))
    it(`is "${reason}" for ${code}`, () => assert.equal(reasonOf(systemError({ code })), reason));

  it("blames a name that is not UTF-8 only when the file is not found", () => {
    assert.equal(reasonOf(systemError({ code: "ENOENT", path: "a\ufffd" })), "its name is not UTF-8");
    assert.equal(reasonOf(systemError({ code: "EISDIR", path: "a\ufffd" })), "it is a folder");
  });
});
