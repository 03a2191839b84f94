import { serveBatches } from "../threads/index.ts";
import { screen } from "./screen.ts";

serveBatches(screen);
