export { serveBatches, SharedWork } from "./shared-work.ts";
