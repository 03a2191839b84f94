import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";

const MOST_STEPS = 2_000_000_000;

/**
 * Bounds the time that one matrix takes, by counting steps of a few nanoseconds each.
 * Steps are counted rather than timed, so that every machine selects the same jobs or gives the same error.
 */
export class Effort {
  spent = 0;

  constructor(private readonly limit = MOST_STEPS) {}

  get left(): number {
    return this.limit - this.spent;
  }

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent > this.limit)
      throw new InputError(
        `Selecting these jobs takes more than the limit of ${count(this.limit, "step")}. Use a weaker selection, or fewer values or rules.`,
      );
  }
}
