import { matrixCommand } from "../../../matrix/generate/index.ts";

export default [matrixCommand];
