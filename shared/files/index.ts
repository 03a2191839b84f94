export { decodeText, decodeWindows1252, detectUtf16 } from "./decode.ts";
export { Document, parseDocument, readDocument } from "./document.ts";
export { displayPath, isFile, isFolder, relativeInside, resolveUserPath } from "./paths.ts";
export { readText } from "./read.ts";
export { ancestorsOf, childOf, isWithin, nameOf, parentOf } from "./repository-paths.ts";
export { type Entry, type Node, textOf } from "./tree.ts";
export { writeAtomically } from "./write.ts";
