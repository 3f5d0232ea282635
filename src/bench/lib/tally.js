/** Counts what happened to numbered messages on their way to one receiver. */
export class Tally {
  /** @type {Set<number>} */
  #seen = new Set();
  #highest = -1;
  #duplicated = 0;
  #reordered = 0;

  /** @param {number} number */
  add(number) {
    if (this.#seen.has(number)) this.#duplicated++;
    else if (number < this.#highest) this.#reordered++;
    this.#seen.add(number);
    this.#highest = Math.max(this.#highest, number);
  }

  /** @param {number} sent */
  summary(sent) {
    return { lost: sent - this.#seen.size, duplicated: this.#duplicated, reordered: this.#reordered };
  }
}
