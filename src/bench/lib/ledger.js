// The client's side of LedgerRoom.java, and the reading of its trace.
import { readFileSync } from 'node:fs';
import { note } from '../../chaos/time.js';
import { Tally } from './tally.js';

const SEND_EVERY_MS = 100;

/** Sends numbered entries, and watches how long their deliveries stand still. */
export class LedgerClient {
  rewinds = 0;
  sessionsLost = 0;
  deliveredMs = performance.now();
  #sent = 0;
  #longestGapMs = 0;
  #hasResumed = false;
  #client;
  #sending;

  /** @param {import('../../chaos/load/client.js').Client} client */
  constructor(client) {
    this.#client = client;
    client.onRewind(() => this.rewinds++);
    client.onSessionLost(() => this.sessionsLost++);
    client.onResume(() => (this.#hasResumed = true));
    this.#sending = setInterval(() => this.#send(), SEND_EVERY_MS);
  }

  #send() {
    this.#client.send('Entry', { number: this.#sent++ }).delivered.then(
      () => {
        this.#longestGapMs = Math.max(this.#longestGapMs, performance.now() - this.deliveredMs);
        this.deliveredMs = performance.now();
      },
      () => {}, // The audit counts it as lost.
    );
  }

  /** The longest time between two deliveries since the last call, if the client had to resume. */
  takeOutageMs() {
    const outageMs = this.#hasResumed ? this.#longestGapMs : undefined;
    this.#hasResumed = false;
    this.#longestGapMs = 0;
    return outageMs;
  }

  /** Stops sending, and gives what the room's state holds of what was sent. */
  async audit() {
    clearInterval(this.#sending);
    const tally = new Tally();
    for (const number of await this.#client.request('Report', {})) tally.add(number);
    return tally.summary(this.#sent);
  }
}

/**
 * How often a run of a room began before an earlier run of it had last done something. Each case goes on the timeline.
 * @param {string} traceFile
 */
export function splitBrain(traceFile) {
  /** @type {Map<string, { room: string, stepsNs: bigint[] }>} */
  const byId = new Map();
  for (const line of readFileSync(traceFile, 'utf8').trim().split('\n')) {
    const [room, id, time] = line.split(' ');
    const run = byId.get(id) ?? { room, stepsNs: [] };
    run.stepsNs.push(BigInt(time));
    byId.set(id, run);
  }
  const runs = [...byId.values()];
  return runs.filter(({ room, stepsNs: [firstNs] }) => {
    const lateNs = runs
      .filter((other) => other.room === room && other.stepsNs[0] < firstNs)
      .flatMap((earlier) => earlier.stepsNs.filter((stepNs) => stepNs >= firstNs));
    if (lateNs.length > 0) {
      const agoS = Number(process.hrtime.bigint() - lateNs[0]) / 1e9;
      note(`${agoS.toFixed(1)} s ago, a replaced run of ${room} went on for ${lateNs.length} inputs`);
    }
    return lateNs.length > 0;
  }).length;
}
