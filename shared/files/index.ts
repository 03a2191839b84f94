export { decodeText } from "./decode.ts";
export { Document, parseDocument, readDocument } from "./document.ts";
export { LineIndex } from "./line-index.ts";
export { displayPath, isFile, resolveUserPath } from "./paths.ts";
export { readText } from "./read.ts";
export type { Validator } from "./schema-errors.ts";
export type { Entry, MapNode, Node, Scalar } from "./tree.ts";
