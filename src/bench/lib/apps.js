// Builds and starts the real application, and the bare Quarkus application that it is compared with.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOST } from './common.js';

export const OUT = resolve('target/bench/apps');
export const { STATEWIRE_JDK: IMAGE_JDK, PEER_JDK } = process.env;

export const run = (program, args, env) =>
  execFileSync(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'inherit'] });

function build(pom, built, name, ...options) {
  run('./mvnw', ['--batch-mode', '--quiet', '-f', pom, '-Dmaven.test.skip=true', ...options, 'package']);
  cpSync(built, `${OUT}/${name}`, { recursive: true });
  rmSync(built, { recursive: true });
  return `${OUT}/${name}/quarkus-run.jar`;
}

/** Gives the jars, and the image's launcher. */
export function buildAll() {
  rmSync(OUT, { recursive: true, force: true });
  mkdirSync(OUT, { recursive: true });
  const bare = build('src/bench/bare/pom.xml', 'src/bench/bare/target/quarkus-app', 'bare');
  const aot = build('pom.xml', 'target/quarkus-app', 'aot-jar', '-Dquarkus.package.jar.type=aot-jar');
  const fast = build('pom.xml', 'target/quarkus-app', 'fast-jar');
  cpSync(`${OUT}/fast-jar`, 'target/quarkus-app', { recursive: true });
  run('deploy/package', [`${OUT}/aot-jar`, `${OUT}/image`], { JAVA_HOME: IMAGE_JDK });
  return { bare, aot, fast, image: `${OUT}/image/statewire` };
}

export const onLoopback = (port) => ({
  ...process.env,
  QUARKUS_HTTP_HOST: HOST,
  QUARKUS_HTTP_PORT: `${port}`,
  QUARKUS_MANAGEMENT_HOST: HOST,
  QUARKUS_MANAGEMENT_PORT: '0',
});

export async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Starts the command's `serve`, and waits for its first answer to GET /. */
export async function serve([program, ...args]) {
  const port = await freePort();
  const url = `http://${HOST}:${port}/`;
  const startedMs = performance.now();
  const child = spawn(program, [...args, 'serve'], {
    cwd: OUT,
    env: onLoopback(port),
    stdio: 'ignore',
    timeout: 300_000,
  });
  while (
    !(await fetch(url).then(
      ({ ok }) => ok,
      () => false,
    ))
  ) {
    if (child.exitCode !== null || child.killed) throw new Error(`${program} ended without serving`);
    await sleep(10);
  }
  const stop = () => child.kill() && once(child, 'exit');
  return { url, pid: child.pid, firstAnswerMs: performance.now() - startedMs, stop };
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median, and the range. */
export const spread = (values) =>
  `${Math.round(median(values))} (${Math.round(Math.min(...values))}–${Math.round(Math.max(...values))})`;
