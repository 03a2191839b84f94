import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, type Document, isFile, parseDocument, readDocument } from "../../base/files/index.ts";
import { locateSettings, type Scope, type ScopeOptions, SETTINGS_FILE } from "./scope.ts";
import { readSettings, type Settings } from "./settings.ts";

/** Whether these keys lead to a known issue's reason: the free text after the path in `[path, reason]`. */
function isReason([key, , index]: readonly (string | number)[]): boolean {
  return /^known_\w+_issues$/.test(String(key)) && typeof index === "number" && index > 0;
}

export function readSettingsFile(options: ScopeOptions, scope: Scope): Document {
  const { path, shownAs } = locateSettings(options, scope);
  // What is wrong inside the file becomes a finding, and the paths of findings start at the root.
  if (isFile(path)) return readDocument(path, { shownAs: displayPath(scope.root, path), isFreeText: isReason });
  const fix = isFile(join(scope.root, "eng", SETTINGS_FILE))
    ? `Is eng/${SETTINGS_FILE} meant? Name it`
    : "Write one with `engsys docs init`, or name another";
  throw new InputError(`There is no settings file here. ${fix} with settingsPath (-c).`, { path: shownAs });
}

/** For the checks that also work without settings. A file that the options name must still exist. */
export function readSettingsIfAny(options: ScopeOptions, scope: Scope): Settings {
  const isAbsent = !options.settingsPath && !isFile(locateSettings(options, scope).path);
  return readSettings(isAbsent ? parseDocument("{}", SETTINGS_FILE) : readSettingsFile(options, scope), []);
}
