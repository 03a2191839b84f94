import { serveBatches } from "../../base/threads/index.ts";
import { readOutlines } from "./outline.ts";

serveBatches(readOutlines);
