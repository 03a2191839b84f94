import type { Command } from "../../../base/command/index.ts";
import affected from "./affected.ts";
import ascii from "./ascii.ts";
import changelog from "./changelog.ts";
import docs from "./docs.ts";
import matrix from "./matrix.ts";
import perf from "./perf.ts";
import prMatrix from "./pr-matrix.ts";
import sdk from "./sdk.ts";

const all: readonly Command[] = [...matrix, ...prMatrix, ...affected, ...docs, ...changelog, ...ascii, ...sdk, ...perf];
export default all;
