export { decodeText, decodeWindows1252, detectUtf16 } from "./decode.ts";
export { Document, parseDocument, readDocument, readUserDocument } from "./document.ts";
export { requireFormatVersion } from "./format-version.ts";
export { displayPath, isFile, isFolder, relativeInside, resolveUserPath, staysInside } from "./paths.ts";
export { readText } from "./read.ts";
export { ancestorsOf, childOf, isWithin, nameOf, parentOf, tidyRelativePath } from "./repository-paths.ts";
export type { Validator } from "./schema-errors.ts";
export { type Entry, type Node, textOf } from "./tree.ts";
export { requireWritable, writeAtomically } from "./write.ts";
