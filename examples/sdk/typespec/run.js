// Makes git repositories of spec/ and sdk/, applies the change in pull-request/, and runs SDK automation on it.
// Usage: node run.js [EMPTY_FOLDER]
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const here = import.meta.dirname;
const root = resolve(process.argv[2] ?? mkdtempSync(join(tmpdir(), "engsys-typespec-")));
const git = (folder, ...args) => execFileSync("git", ["-c", "user.name=Example", "-c", "user.email=example@example.invalid", ...args], { cwd: join(root, folder) });

function commit(source, folder, branch, message) {
  cpSync(join(here, source), join(root, folder), { recursive: true });
  git(folder, "init", "--quiet");
  git(folder, "checkout", "--quiet", "-b", branch);
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--no-gpg-sign", "-m", message);
}

commit("sdk", "remotes/contoso/widgets-sdk.git", "main", "Release 1.0.0");
commit("spec", "spec", "main", "Add the widgets service");
commit("pull-request", "spec", "paint", "Paint widgets, and stop removing them");

const args = ["sdk", "run", "--spec", "spec", "--sdk", "widgets-sdk", "--git-url", "remotes", "--work", "work"];
console.log(`In ${root}: engsys ${args.join(" ")}`);
process.exitCode = spawnSync(process.execPath, [join(here, "../../../dist/node/engsys.cjs"), ...args], { cwd: root, stdio: "inherit" }).status;
