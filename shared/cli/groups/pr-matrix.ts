import { prMatrixCommand } from "../../pr-matrix/index.ts";

export default [prMatrixCommand];
