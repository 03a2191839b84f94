const [LOCK, DRAWN, LENGTH] = [0, 1, 2];
const MOST_CHARACTERS = 200;

/** A line of the terminal that one thread draws while another gives it its text, and erases it to print. */
export class StatusLine {
  static readonly BYTES = 12 + 2 * MOST_CHARACTERS;
  readonly #state: Int32Array;
  readonly #text: Uint16Array;

  constructor(
    readonly memory: SharedArrayBuffer,
    private readonly write: (text: string) => void,
  ) {
    this.#state = new Int32Array(memory, 0, 3);
    this.#text = new Uint16Array(memory, 12);
  }

  /** With no text, nothing more is drawn. */
  setActivity(text: string): void {
    this.#locked(() => {
      this.#state[LENGTH] = Math.min(text.length, MOST_CHARACTERS);
      for (let i = 0; i < this.#state[LENGTH]; i++) this.#text[i] = text.charCodeAt(i);
    });
  }

  draw(seconds: number): void {
    this.#locked(() => {
      if (this.#state[LENGTH] === 0) return;
      const line = `${String.fromCharCode(...this.#text.subarray(0, this.#state[LENGTH]))} (${seconds} s)`;
      // Spaces rather than an escape sequence, which an old Windows console would print.
      this.write(`\r${line.padEnd(this.#state[DRAWN]!)}`);
      this.#state[DRAWN] = line.length;
    });
  }

  whileErased(work: () => void): void {
    this.#locked(() => {
      if (this.#state[DRAWN]) this.write(`\r${" ".repeat(this.#state[DRAWN])}\r`);
      this.#state[DRAWN] = 0;
      work();
    });
  }

  #locked(work: () => void): void {
    while (Atomics.compareExchange(this.#state, LOCK, 0, 1) !== 0) Atomics.wait(this.#state, LOCK, 1, 10);
    try {
      work();
    } finally {
      Atomics.store(this.#state, LOCK, 0);
      Atomics.notify(this.#state, LOCK);
    }
  }
}
