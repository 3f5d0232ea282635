import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOST, freePort, statusOf } from './loopback.js';
import { Service } from './service.js';

const ALONE = 'daemon off; master_process off; pid nginx.pid; error_log stderr;';

/**
 * Starts nginx, to which the clients connect, with deploy/nginx.conf. Only its addresses and its files are changed.
 * @param {import('./rig.js').Rig} rig
 * @param {number[]} upstreamPorts
 */
export async function startNginx(rig, upstreamPorts) {
  const port = await freePort();
  const files = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const config = readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/resolver 127.*;/, `access_log off; ${files.join(' ')}`)
    .replace(/(?:\s*server node\d:8080 resolve(.*);)+/, (_, parameters) =>
      upstreamPorts.map((upstream) => `\nserver ${HOST}:${upstream}${parameters};`).join(''),
    )
    .replace('listen 8080', `listen ${HOST}:${port}`);
  if (!config.includes(`listen ${HOST}`) || /:8080|\bresolver? \S+[^\n]*;/.test(config)) {
    throw new Error('deploy/nginx.conf can no longer be adapted to loopback');
  }
  /** @type {Service} */
  const nginx = new Service(rig, 'nginx', () => ({
    command: ['nginx', '-p', nginx.directory, '-c', 'nginx.conf', '-e', 'stderr', '-g', ALONE],
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
    isReady: async () => (await statusOf(port, '/')) === 200,
  }));
  writeFileSync(join(nginx.directory, 'nginx.conf'), config);
  await nginx.start();
  rig.port = port;
}
