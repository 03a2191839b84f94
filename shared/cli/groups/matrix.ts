import { matrixCommand } from "../../matrix/index.ts";

export default [matrixCommand];
