import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { findProgram, needsShell, splitCommandLine, variableOf } from "../../shared/base/process/index.ts";
import { planLaunch } from "../../shared/base/process/launch.ts";
import { folderWith } from "../support/folders.js";

function programs(files) {
  const folder = folderWith(files);
  for (const name of Object.keys(files)) chmodSync(join(folder, name), 0o755);
  return folder;
}

describe("a command line", () => {
  it("is split without expanding anything", () =>
    assert.deepEqual(splitCommandLine(` sh  "a b"c 'd "e' $HOME eng\\x.ps1 ""`), [
      "sh",
      "a bc",
      'd "e',
      "$HOME",
      "eng\\x.ps1",
      "",
    ]));

  it("may be blank", () => assert.deepEqual(splitCommandLine(" "), []));

  it("must close its quotes", () =>
    assert.throws(() => splitCommandLine("sh 'a", { path: "f" }), {
      message: `f: The command "sh 'a" has a quote that is never closed.`,
    }));

  for (const operator of ["&&", "||", "|", ";", ">", ">>", "2>"])
    it(`needs a shell for ${operator}`, () => assert.equal(needsShell(`a ${operator} b`), true));
  for (const line of ["a|b", "a |b", "a| b", 'a "b | c"', "a 'b && c'"])
    it(`needs no shell for ${line}`, () => assert.equal(needsShell(line), false));
});

describe("a variable of a copied environment", () => {
  it("ignores letter case on Windows", () => assert.equal(variableOf({ A: "1", Path: "2" }, "pATH", "win32"), "2"));
  it("may be missing on Windows", () => assert.equal(variableOf({ undefined: "1" }, "PATH", "win32"), undefined));
  it("minds letter case elsewhere", () => assert.equal(variableOf({ Path: "2" }, "PATH", "linux"), undefined));
  it("is never an inherited property", () => assert.equal(variableOf({}, "toString", "linux"), undefined));
});

describe("finding a program on PATH", () => {
  const root = programs({
    "a/tool/x": "",
    "b/tool": "",
    "c/tool": "",
    "c/w.com": "",
    "c/w.cmd": "",
    "c/x.exe.sh.bat": "",
  });
  const find = (name, folders, platform = "linux") => findProgram(name, { PATH: folders.join(delimiter) }, platform);
  const [a, b, c] = ["a", "b", "c"].map((name) => join(root, name));

  it("takes the first file, and no folder", () => assert.equal(find("tool", [a, b, c]), join(b, "tool")));
  it("reads a folder in quotes", () => assert.equal(find("tool", [`"${b}"`]), join(b, "tool")));
  it("skips a relative folder", () => assert.equal(find("tool", [relative(process.cwd(), b), c]), join(c, "tool")));
  it("finds nothing without PATH", () => assert.equal(findProgram("tool", {}), undefined));
  it("tries Windows' extensions in order", () => assert.equal(find("w", [c], "win32"), join(c, "w.com")));
  it("adds no extension to a name that has one", () => assert.equal(find("w.cmd", [c], "win32"), join(c, "w.cmd")));
  it("adds one to a name that only contains one", () =>
    assert.equal(find("x.exe.sh", [c], "win32"), join(c, "x.exe.sh.bat")));

  it("skips a file that is not executable", function () {
    if (process.platform === "win32") this.skip();
    assert.equal(find("tool", [folderWith({ tool: "" }), c]), join(c, "tool"));
  });
});

describe("planning a launch", () => {
  const empty = [
    ...["pwsh", "node.exe", "npm.cmd", "python.exe", "sh.exe", "ruby.exe", "cmd.exe"].map((name) => `bin/${name}`),
    ...[
      "eng/x.ps1",
      "y.ps1",
      "x.ps1.sh",
      "eng/x.mjs",
      "x.cjs",
      "x.JS",
      "x.exe.sh",
      "x.cmd.sh",
      "t.py",
      "git.exe",
      "gradlew",
      "gradlew.bat",
    ],
  ];
  const cwd = programs({
    ...Object.fromEntries(empty.map((name) => [name, ""])),
    "by-env": "#!/usr/bin/env  -S  ruby -w",
    "by-path": "#! /usr/bin/ruby",
    "by-name": "#!ruby",
    "by-version": "#!/usr/bin/env python3.12",
    "by-perl": "#!/usr/bin/perl",
    "late-line": "\n#!/bin/sh",
    "fallback/py.exe": "",
    "last/python3.exe": "",
  });
  const at = (path) => join(cwd, path);
  const onLinux = (...words) => planLaunch(words, cwd, { PATH: at("bin") }, "linux");
  const onWindows = (...words) => planLaunch(words, cwd, { Path: at("bin"), COMSPEC: "shell.exe" }, "win32");

  it("takes a path from the working folder", () =>
    assert.deepEqual(onLinux("./gradlew", "a"), { file: at("gradlew"), args: ["a"] }));
  it("refuses a missing script", () =>
    assert.throws(() => onLinux("./none"), { message: 'The script "./none" does not exist.' }));

  it("never takes a bare name from the working folder", () => {
    assert.throws(() => onWindows("git"), {
      message: 'The program "git" is not on PATH. Install it, or give its path.',
    });
    assert.throws(() => onWindows("git.exe"), /is not on PATH/);
  });

  it("starts .ps1 through pwsh", () =>
    assert.deepEqual(onLinux("./eng/x.ps1", "a"), {
      file: at("bin/pwsh"),
      args: ["-NoProfile", "-NonInteractive", "-File", at("eng/x.ps1"), "a"],
    }));
  it("takes a bare .ps1 from the working folder", () => assert.equal(onLinux("y.ps1").args[3], at("y.ps1")));
  it("seeks any other bare .ps1 on PATH", () => assert.throws(() => onLinux("z.ps1"), /"z\.ps1" is not on PATH/));
  it("goes by the last extension", () => assert.equal(onLinux("./x.ps1.sh").file, at("x.ps1.sh")));

  describe("on Windows", () => {
    it("starts an .exe directly", () =>
      assert.deepEqual(onWindows("node", "a&b"), { file: at("bin/node.exe"), args: ["a&b"] }));

    for (const [script, interpreter] of Object.entries({
      "eng/x.mjs": "node",
      "x.cjs": "node",
      "x.JS": "node",
      "x.exe.sh": "sh",
      "x.cmd.sh": "sh",
      "t.py": "python",
      "by-env": "ruby",
      "by-path": "ruby",
      "by-name": "ruby",
      "by-version": "python",
    }))
      it(`starts ${script} through ${interpreter}`, () =>
        assert.deepEqual(onWindows(`.\\${script}`, "a"), {
          file: at(`bin/${interpreter}.exe`),
          args: [at(script), "a"],
        }));

    for (const python of ["fallback/py.exe", "last/python3.exe"])
      it(`makes do with ${python}`, () =>
        assert.equal(planLaunch(["./t.py"], cwd, { PATH: at(`${python}/..`) }, "win32").file, at(python)));

    it("names a missing interpreter", () =>
      assert.throws(() => onWindows("./by-perl"), {
        message: 'The program "perl", which runs ./by-perl, is not on PATH. Install it, or give its path.',
      }));
    it("refuses a script that names no interpreter", () =>
      assert.throws(() => onWindows("./late-line"), {
        message: 'Windows cannot start "./late-line". Name its interpreter first.',
      }));

    it("starts a batch file through ComSpec", () =>
      assert.deepEqual(onWindows("npm", "a b"), {
        file: "shell.exe",
        args: ["/d", "/s", "/c", `""${at("bin/npm.cmd")}" "a b""`],
        windowsVerbatimArguments: true,
      }));
    it("finds cmd on PATH without ComSpec", () =>
      assert.equal(planLaunch(["npm"], cwd, { PATH: at("bin") }, "win32").file, at("bin/cmd.exe")));
    it("takes gradlew.bat for ./gradlew", () =>
      assert.equal(onWindows("./gradlew").args[3], `""${at("gradlew.bat")}""`));
    it("quotes only the words that need it", () =>
      assert.equal(
        onWindows("npm", "--fast", "a=b", "", "c\\ d\\\\").args[3],
        `""${at("bin/npm.cmd")}" --fast "a=b" "" "c\\ d\\\\\\\\""`,
      ));
    it("refuses a word that cmd.exe would act on", () =>
      assert.throws(() => onWindows("npm", "a&calc"), {
        message: '"a&calc" cannot be passed safely to the batch file npm.',
      }));
  });
});
