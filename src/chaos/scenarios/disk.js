// One server's disk is full.
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOMS } from '../load/workload.js';
import { startSingle } from '../rig/server.js';
import { note, sleep, until } from '../time.js';
import { underLoad } from './stages.js';

/** SQLite goes on writing into the log that it has already allocated, which holds up to 4 MiB. */
const NOTICE_MS = 60_000;
const RECOVER_MS = 15_000;

/** @param {import('../rig/rig.js').Rig} rig */
async function onSmallDisk(rig) {
  const disk = rig.smallDisk();
  const filler = join(disk, 'filler');
  return {
    server: await startSingle(rig, { STATEWIRE_DATA_DIR: disk }),
    fill() {
      try {
        appendFileSync(filler, Buffer.alloc(32 << 20));
      } catch (error) {
        if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'ENOSPC') throw error;
      }
    },
    free() {
      rmSync(filler);
      note('the disk has room');
    },
  };
}

/** @type {Record<string, import('../run.js').Scenario>} */
export const disks = {
  'disk-full': {
    about: 'A full disk, on which a client asks and closes; then SIGTERM (mounts a tmpfs)',
    run: underLoad(onSmallDisk, async ({ load, server, fill, free }) => {
      const leave = await load.closer(ROOMS[0]);
      fill();
      note('the disk is full');
      await sleep(3000);
      leave(); // It may have no answer before the restart.
      await sleep(6000);
      const health = await server.health();
      await server.stop('SIGTERM');
      const exitStatus = server.child.exitCode;
      free();
      await server.start();
      return { health, exitStatus };
    }),
  },
  'disk-recovers': {
    about: 'A full disk stops answers and shows in health; with space, all goes on (mounts a tmpfs)',
    run: underLoad(onSmallDisk, async ({ load, server, fill, free }) => {
      // Over and over, since the server may free some of its own space.
      const filling = setInterval(fill, 200);
      note('the disk is full');
      await until(async () => (await server.health()) === 503, NOTICE_MS);
      await sleep(1000); // For the answers to what was stored before.
      const answered = load.history.ended('answered');
      await sleep(4000);
      const healthyOnFullDisk = Number((await server.health()) !== 503);
      const answeredOnFullDisk = load.history.ended('answered') - answered;
      clearInterval(filling);
      free();
      const isHealthy = await until(async () => (await server.health()) === 200, RECOVER_MS);
      const notRecovered = Number(!isHealthy) + Number(!(await load.served()));
      await server.restart('SIGKILL'); // So that the verdict is on what the disk holds.
      return { healthyOnFullDisk, answeredOnFullDisk, notRecovered };
    }),
  },
};
