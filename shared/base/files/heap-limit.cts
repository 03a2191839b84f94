// CommonJS, so that node:v8, which takes milliseconds to load, is loaded only for a file that is large enough to matter.
export = (): number => (require("node:v8") as typeof import("node:v8")).getHeapStatistics().heap_size_limit;
