import { join, resolve } from 'node:path';
import { HOST, freePort, statusOf } from './loopback.js';
import { Service } from './service.js';

/**
 * @import { Rig } from './rig.js'
 * @typedef {Record<string, string>} Settings Environment variables.
 */

const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-Xmx256m'];
const JAVA_OPTS = process.env.JAVA_OPTS?.split(' ').filter(Boolean) ?? [];

/**
 * The command of a packaged application, up to its arguments.
 * @param {string} folder
 */
export const packagedIn = (folder) => [
  'java',
  ...QUICK_START,
  ...JAVA_OPTS,
  '-jar',
  resolve(folder, 'quarkus-run.jar'),
];

export const TODAY = packagedIn(process.env.APP_DIR ?? 'target/quarkus-app');

/** Statewire's `serve`, with the endpoint `shared`. */
export class Server extends Service {
  /** What the next start runs. */
  build = TODAY;

  /**
   * @param {Rig} rig
   * @param {string} name
   * @param {Settings} settings
   */
  static async create(rig, name, settings) {
    return new Server(rig, name, settings, await freePort(), await freePort());
  }

  /**
   * @param {Rig} rig
   * @param {string} name
   * @param {Settings} settings
   * @param {number} port
   * @param {number} managementPort
   */
  constructor(rig, name, settings, port, managementPort) {
    super(rig, name, () => ({
      command: [...this.build, 'serve'],
      env: {
        STATEWIRE_AUTH_MODE: process.env.STATEWIRE_AUTH_SECRET ? 'secret' : 'none',
        STATEWIRE_SHARED_ENABLED: 'true',
        STATEWIRE_SHARED_ENTITIES_PER_MEMBER: '10000',
        ...process.env,
        STATEWIRE_DATA_DIR: join(this.directory, 'data'),
        QUARKUS_HTTP_HOST: HOST,
        QUARKUS_HTTP_PORT: `${port}`,
        QUARKUS_MANAGEMENT_HOST: HOST,
        QUARKUS_MANAGEMENT_PORT: `${managementPort}`,
        ...settings,
      },
      isReady: async () => (await this.health('/ready')) === 200,
    }));
    this.port = port;
    this.managementPort = managementPort;
  }

  health(path = '') {
    return statusOf(this.managementPort, `/q/health${path}`);
  }

  /** The id under which it last joined a cluster. */
  nodeId() {
    return [...this.log().matchAll(/Joined the cluster as ([^\s,]+)/g)].at(-1)?.[1];
  }
}

/**
 * Starts one server, to which the clients connect.
 * @param {Rig} rig
 * @param {Settings} settings
 */
export async function startSingle(rig, settings = {}) {
  const server = await Server.create(rig, 'server', settings);
  rig.port = server.port;
  return server.start();
}
