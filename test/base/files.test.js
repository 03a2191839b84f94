import assert from "node:assert/strict";
import { chmodSync, chownSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import sinon from "sinon";
import {
  ancestorsOf,
  asOnDisk,
  childOf,
  displayPath,
  isFile,
  isFolder,
  isWithin,
  nameOf,
  parentOf,
  pathFrom,
  readBytes,
  readText,
  relativeInside,
  requireFormatVersion,
  requireWritable,
  resolveUserPath,
  staysInside,
  tidyRelativePath,
  writeAtomically,
} from "../../shared/base/files/index.ts";
import { withFileFault } from "../support/faults.js";
import { folderWith, read } from "../support/folders.js";

/** For what needs links to files, modes or devices. */
const itOnPosix = process.platform === "win32" ? it.skip : it;

describe("reading a file", () => {
  const MEBIBYTE = 2 ** 20;
  let root;
  before(() => {
    root = folderWith({
      full: " ".repeat(4 * MEBIBYTE),
      big: " ".repeat(4 * MEBIBYTE + 1),
      "dir/x": "a\r\n",
      empty: "",
    });
  });
  const assertRefuses = (path, reason, options) =>
    assert.throws(() => readBytes(path, { shownAs: "f", ...options }), {
      name: "InputError",
      message: `f: Cannot read the file: ${reason}.`,
    });

  it("decodes it", () => assert.equal(readText(join(root, "dir/x")), "a\n"));
  it("reads an empty one", () => assert.equal(readText(join(root, "empty")), ""));
  it("reads 4 MiB", () => assert.equal(readBytes(join(root, "full")).length, 4 * MEBIBYTE));
  it("refuses a byte more", () => assertRefuses(join(root, "big"), "it is larger than the limit of 4 MiB"));
  it("takes another limit", () =>
    assertRefuses(join(root, "full"), "it is larger than the limit of 1 MiB", { maxMebibytes: 1 }));
  it("refuses a missing file", () => assertRefuses(join(root, "none"), "it does not exist"));
  it("refuses a folder", () => assertRefuses(join(root, "dir"), "it is a folder"));
  itOnPosix("refuses a device", () => assertRefuses("/dev/null", "it is not a regular file"));

  it("keeps the system's error as the cause", () =>
    assert.throws(
      () => readBytes(join(root, "none")),
      ({ cause }) => cause.code === "ENOENT",
    ));
});

describe("writing a file", () => {
  afterEach(() => sinon.restore());
  const newFile = () => join(folderWith({ a: "old" }), "a");

  /** Writes while the first renames fail, and returns how long each wait would have been. */
  async function writeWhileBlocked(path, code, failures) {
    const wait = sinon.stub(Atomics, "wait");
    let attempts = 0;
    await withFileFault("renameSync", { test: () => attempts++ < failures }, code, () => writeAtomically(path, "new"));
    return wait.args.map((args) => args[3]);
  }

  it("makes its folders", () => {
    const root = folderWith();
    writeAtomically(join(root, "a/b/c"), "new");
    assert.equal(read(root, "a/b/c"), "new");
  });

  it("takes the longest name that a disk does", () => {
    const path = join(folderWith(), "a".repeat(255));
    writeAtomically(path, "new");
    assert.equal(read(path), "new");
  });

  for (const code of ["EBUSY", "EPERM", "EACCES"]) {
    it(`waits out ${code} from another process`, async () => {
      const path = newFile();
      await writeWhileBlocked(path, code, 3);
      assert.equal(read(path), "new");
    });
  }

  it("waits eight times, ever longer", async () =>
    assert.deepEqual(await writeWhileBlocked(newFile(), "EBUSY", 8), [10, 20, 50, 100, 200, 400, 800, 1600]));

  it("gives up at the ninth failure", () =>
    assert.rejects(writeWhileBlocked(newFile(), "EPERM", 9), /permission is denied/));

  it("does not wait out another failure", async () => {
    const path = newFile();
    await assert.rejects(writeWhileBlocked(path, "ENOSPC", 1), {
      name: "RunError",
      message: `${path}: Cannot write the file: the disk is full.`,
    });
  });

  it("leaves only the old content after a failure", async () => {
    const path = newFile();
    await assert.rejects(writeWhileBlocked(path, "ENOSPC", 1), ({ cause }) => cause.code === "ENOSPC");
    assert.equal(read(path), "old");
    assert.deepEqual(readdirSync(dirname(path)), ["a"]);
  });

  it("reports a temporary file that cannot be made", () =>
    assert.rejects(
      withFileFault("writeFileSync", /\.tmp$/, "EROFS", () => writeAtomically(newFile(), "")),
      /: the file system is read-only\.$/,
    ));

  it("refuses a folder", () => assert.throws(() => writeAtomically(folderWith(), ""), /: it is not a regular file\.$/));

  itOnPosix("keeps its mode", () => {
    const path = newFile();
    chmodSync(path, 0o751);
    writeAtomically(path, "new");
    assert.equal(statSync(path).mode & 0o777, 0o751);
  });

  it("keeps its owner when root writes it", function () {
    if (process.getuid?.() !== 0) this.skip();
    const path = newFile();
    chownSync(path, 1234, 1234);
    writeAtomically(path, "new");
    assert.equal(statSync(path).uid, 1234);
  });

  itOnPosix("follows a link", () => {
    const path = newFile();
    symlinkSync(path, `${path}.link`);
    writeAtomically(`${path}.link`, "new");
    assert.equal(read(path), "new");
  });

  itOnPosix("replaces a link that it is told not to follow", () => {
    const path = newFile();
    symlinkSync(path, `${path}.link`);
    writeAtomically(`${path}.link`, "new", { followLink: false });
    assert.equal(read(path), "old");
    assert.ok(lstatSync(`${path}.link`).isFile());
  });
});

describe("checking that a file can be written", () => {
  it("makes its folders, but not the file", () => {
    const root = folderWith();
    requireWritable(join(root, "a/b/c"));
    assert.deepEqual(readdirSync(join(root, "a/b")), []);
  });

  it("refuses a folder", () => {
    const path = folderWith();
    assert.throws(() => requireWritable(path), {
      name: "InputError",
      message: `${path}: Cannot write the file: it is a folder.`,
    });
  });

  it("refuses a file in a folder that is not writable", () =>
    assert.rejects(
      withFileFault("accessSync", /./, "EACCES", () => requireWritable(join(folderWith(), "a"))),
      /permission is denied/,
    ));
});

describe("a stored file's format version", () => {
  it("is accepted when it is ours", () =>
    assert.doesNotThrow(() => requireFormatVersion({ formatVersion: 2 }, 2, "f")));

  it("asks for an update when it is newer", () =>
    assert.throws(() => requireFormatVersion({ formatVersion: 3 }, 2, "f"), {
      message: "f: The file has format version 3, and this release reads 2. Update engsys-tasks.",
    }));

  for (const data of [null, { formatVersion: 1 }, { formatVersion: "3" }])
    it(`is unknown in ${JSON.stringify(data)}`, () =>
      assert.throws(() => requireFormatVersion(data, 2, "f"), {
        message: "f: The file has no known formatVersion, so it was not written by engsys-tasks.",
      }));
});

describe("a path on the disk", () => {
  let outside, root;
  before(() => {
    outside = folderWith({ "root/Src/a": "", "root/.git/config": "", "root/.github/.git": "" });
    root = join(outside, "root");
    symlinkSync(outside, join(root, "up"), "junction");
    symlinkSync(join(root, ".git"), join(root, "meta"), "junction");
  });

  it("may be written with backslashes", () => assert.equal(resolveUserPath(root, "a\\b"), join(root, "a", "b")));
  it("is given from a folder with slashes", () => assert.equal(relativeInside(root, join(root, "..a", "b")), "..a/b"));
  it("is not inside a folder that it holds", () => assert.equal(relativeInside(root, outside), undefined));
  it("is not inside its sibling", () => assert.equal(relativeInside(root, `${root}2`), undefined));
  it("is shown from the working folder", () => assert.equal(displayPath(root, join(root, "a")), "a"));
  it("is shown as a dot when it is the working folder", () => assert.equal(displayPath(root, root), "."));
  it("is shown in full when it lies outside", () => assert.equal(displayPath(root, outside), outside));

  for (const path of ["Src/a", "new/deep/file", ".github", ".github/.git"])
    it(`stays inside at ${path}`, () => assert.equal(staysInside(root, join(root, path)), true));
  for (const path of ["..", "up/new", ".git", ".git/config", "meta/new"])
    it(`does not stay inside at ${path}`, () => assert.equal(staysInside(root, join(root, path)), false));

  it("is told to be a file", () =>
    assert.deepEqual(
      ["Src/a", "Src", "none", "Src/a/b", "\0"].filter((path) => isFile(join(root, path))),
      ["Src/a"],
    ));
  it("is told to be a folder", () =>
    assert.deepEqual(
      ["Src/a", "Src", "none"].filter((path) => isFolder(join(root, path))),
      ["Src"],
    ));
  it("keeps its spelling when it does not exist", () => assert.equal(asOnDisk(root, "Src/None/x"), "Src/None/x"));

  it("takes the disk's spelling of a name that opens in any case", () => {
    // With both names there, a disk that minds letter case answers as one that ignores it.
    const folder = folderWith({ "a/0": "", "a/NAME": "", "a/name": "" });
    const names = readdirSync(join(folder, "a")).filter((name) => name !== "0");
    assert.equal(asOnDisk(folder, "a/Name"), `a/${names[0]}`);
    for (const name of names) assert.equal(asOnDisk(folder, `a/${name}`), `a/${name}`);
  });
});

describe("a path in a repository", () => {
  it("is joined to a folder", () => assert.equal(childOf("a", "b"), "a/b"));
  it("is joined to the root without a slash", () => assert.equal(childOf("", "b"), "b"));
  it("has a name", () => assert.equal(nameOf("a/b/cd"), "cd"));
  it("has the root as its parent at the top", () => assert.equal(parentOf("ab"), ""));
  it("has ancestors up to the root", () => assert.deepEqual(ancestorsOf("a/b/c/d"), ["a/b/c", "a/b", "a", ""]));
  it("is within the root, its folders and itself", () =>
    assert.deepEqual(
      ["", "a", "a/b", "a/bc", "bc"].filter((folder) => isWithin(folder, "a/bc")),
      ["", "a", "a/bc"],
    ));

  for (const [path, tidy] of Object.entries({
    "./a\\b//c/": "a/b/c",
    "a/../b": "b",
    "a/..": "",
    ".github/a.git/...": ".github/a.git/...",
    "ab:c": "ab:c",
  }))
    it(`is tidied from ${path}`, () => assert.equal(tidyRelativePath(path), tidy));
  for (const path of ["/a", "\\a", "C:a", "a\0", "..", "a/../..", "a/.GIT/b", "git~1", ".git. ", ".git:stream"])
    it(`cannot be ${JSON.stringify(path)}`, () => assert.equal(tidyRelativePath(path), undefined));

  it("is reached from a folder by the shortest way", () => {
    assert.equal(pathFrom("a/b", "a/c/d"), "../c/d");
    assert.equal(pathFrom("", "a"), "a");
    assert.equal(pathFrom("a", "a"), "");
  });
});
