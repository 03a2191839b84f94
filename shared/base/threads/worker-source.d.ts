// The type of every `#workers/<name>` module: <name>.worker.ts, which the build bundles into a string so that a task stays one file.
declare const source: string;
export default source;
