export type { PublishOptions } from "./options.ts";
export { loadOutFolder } from "./out-folder.ts";
export { publish, type Published } from "./publish.ts";
