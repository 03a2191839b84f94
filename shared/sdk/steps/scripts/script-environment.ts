import type { Environment } from "../../../base/command/index.ts";
import { variableOf } from "../../../base/process/index.ts";
import type { Script } from "../../config/index.ts";
import type { ScriptContext } from "../run/step-context.ts";

const INHERITED = ["USER", "HOME", "PATH", "SHELL", "NODE_OPTIONS"];
const INHERITED_ON_WINDOWS = [
  "SystemRoot",
  "SystemDrive",
  "windir",
  "ComSpec",
  "PATHEXT",
  "USERNAME",
  "USERPROFILE",
  "HOMEDRIVE",
  "HOMEPATH",
  "APPDATA",
  "LOCALAPPDATA",
  "ProgramData",
  "ProgramFiles",
  "ProgramFiles(x86)",
  "PROCESSOR_ARCHITECTURE",
];

/** A script sees a small environment, so that no token reaches it unasked. */
export function scriptEnvironment(
  script: Script,
  { host, state, sdk, tempFolder, span }: ScriptContext,
  isWindows = process.platform === "win32",
): Environment {
  // Windows ignores letter case, so a PATH from init must replace an inherited Path.
  const toKey = (name: string): string => (isWindows ? name.toUpperCase() : name);
  const variables = new Map<string, [name: string, value: string]>();
  const set = (name: string, value: string | undefined): void => {
    if (value !== undefined) variables.set(toKey(name), [name, value]);
  };

  const inheritedNames = isWindows ? [...INHERITED, ...INHERITED_ON_WINDOWS] : INHERITED;
  const tempNames = isWindows ? ["TMPDIR", "TEMP", "TMP"] : ["TMPDIR"];
  for (const name of inheritedNames) set(name, variableOf(host.env, name));
  for (const name of tempNames) set(name, tempFolder);
  set("PWD", sdk.root);
  set("TRACEPARENT", span.traceparent);
  for (const [name, value] of Object.entries(state.envs)) set(name, value);
  // A variable that the script asks for comes from the host only if nothing above has set it.
  for (const name of script.envs) {
    if (!variables.has(toKey(name))) set(name, variableOf(host.env, name));
  }
  return Object.fromEntries(variables.values());
}
