import { checkDocs } from "../../shared/checks/readme/index.ts";
import { folderWith } from "./folders.js";

/** The manifest of an npm package that is named after its folder. */
export const npm = (folder, facts) => ({
  [`${folder}/package.json`]: { name: folder.split("/").at(-1), version: "1.0.0", ...facts },
});

/** A folder with these files, and docs settings for JavaScript that do not check the root. */
export const docsTree = (settings, files) =>
  folderWith({ ".docsettings.yml": { language: "js", root_check_enabled: false, ...settings }, ...files });

export const brief = ({ findings }) => findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`);

export const checkTree = (settings, files, options) => checkDocs({ cwd: docsTree(settings, files), ...options });
