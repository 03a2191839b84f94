// The shared memory holds three 32-bit numbers, at these indexes, and then the text.
const LOCK = 0;
const DRAWN_LENGTH = 1;
const TEXT_LENGTH = 2;
const STATE_BYTES = 12;
const MOST_CHARACTERS = 200;

/** A line of the terminal that one thread draws while another gives it its text, and erases it to print. */
export class StatusLine {
  static readonly BYTES = STATE_BYTES + 2 * MOST_CHARACTERS;
  readonly #state: Int32Array;
  readonly #text: Uint16Array;

  constructor(
    readonly memory: SharedArrayBuffer,
    private readonly write: (text: string) => void,
  ) {
    this.#state = new Int32Array(memory, 0, 3);
    this.#text = new Uint16Array(memory, STATE_BYTES);
  }

  /** With no text, nothing more is drawn. */
  setActivity(text: string): void {
    this.#locked(() => {
      this.#state[TEXT_LENGTH] = Math.min(text.length, MOST_CHARACTERS);
      for (let i = 0; i < this.#state[TEXT_LENGTH]; i++) this.#text[i] = text.charCodeAt(i);
    });
  }

  draw(seconds: number): void {
    this.#locked(() => {
      if (this.#state[TEXT_LENGTH] === 0) return;
      const line = `${String.fromCharCode(...this.#text.subarray(0, this.#state[TEXT_LENGTH]))} (${seconds} s)`;
      // Spaces rather than an escape sequence, which an old Windows console would print.
      this.write(`\r${line.padEnd(this.#state[DRAWN_LENGTH]!)}`);
      this.#state[DRAWN_LENGTH] = line.length;
    });
  }

  whileErased(action: () => void): void {
    this.#locked(() => {
      if (this.#state[DRAWN_LENGTH]) this.write(`\r${" ".repeat(this.#state[DRAWN_LENGTH])}\r`);
      this.#state[DRAWN_LENGTH] = 0;
      action();
    });
  }

  #locked(action: () => void): void {
    this.#acquireLock();
    try {
      action();
    } finally {
      Atomics.store(this.#state, LOCK, 0);
      Atomics.notify(this.#state, LOCK);
    }
  }

  #acquireLock(): void {
    for (;;) {
      const wasFree = Atomics.compareExchange(this.#state, LOCK, 0, 1) === 0;
      if (wasFree) return;
      Atomics.wait(this.#state, LOCK, 1, 10);
    }
  }
}
