// One scenario, from an empty rig to its verdict.
import { Workload } from './load/workload.js';
import { Rig } from './rig/rig.js';
import { note } from './time.js';
import { PROMISES } from './verdict.js';

/**
 * @typedef {Record<string, unknown>} Findings Added to the writers' counts, and judged with them.
 *
 * @typedef {object} Run
 * @property {(rig: Rig, load: Workload) => Promise<Findings | void>} run
 * @property {string[]} [allows] The counts that need not be 0 under this fault.
 * @property {() => unknown} [prepare] Work that does not count towards the time limit.
 * @property {number} [limitMs]
 *
 * @typedef {Run & { about: string }} Scenario
 */

const [KEPT, BROKEN, CANNOT_TELL] = [0, 1, 2];

/**
 * Prints the counts as one line of JSON, and ends the process.
 * @param {string} name
 * @param {Run} scenario
 */
export async function check(name, { run, allows = [], prepare, limitMs = 175_000 }) {
  const rig = new Rig();
  const load = new Workload(rig);
  /** @type {Findings} */
  let findings = {};

  /** @type {(status: number, fields: Findings) => never} */
  const end = (status, fields) => {
    console.log(JSON.stringify({ scenario: name, ok: status === KEPT, ...fields, leaseLapses: rig.leaseLapses() }));
    process.exit(status);
  };
  /** @param {unknown} cause */
  const giveUp = (cause) => {
    note(`gave up: ${cause instanceof Error ? cause.stack : cause}\n${rig.lastLogLines()}`);
    end(CANNOT_TELL, { error: `${cause}`, ...load.experience(), ...findings });
  };
  process.on('exit', () => rig.close());
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'uncaughtException', 'unhandledRejection']) {
    process.on(event, giveUp);
  }
  prepare?.();
  setTimeout(() => giveUp('out of time'), limitMs);

  findings = (await run(rig, load)) ?? {};
  /** @type {Findings} */
  const counts = await load.finish();
  for (const [field, value] of Object.entries(findings)) {
    counts[field] = field in counts ? Number(counts[field]) + Number(value) : value;
  }
  const broken = PROMISES.filter((count) => Number(counts[count]) > 0 && !allows.includes(count));
  end(broken.length ? BROKEN : KEPT, { broken, ...counts });
}
