export type { PublishOptions } from "./options.ts";
export { loadOutFolder, type OutFolder } from "./out-folder.ts";
export { publish, type Published } from "./publish.ts";
