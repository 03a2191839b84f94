import { serveBatches } from "../threads/index.ts";
import { readOutlines } from "./outline.ts";

serveBatches(readOutlines);
