// The real Quarkus application with one more room, and the JavaScript client. Build it with `src/bench/run build`.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const home = resolve(process.env.STATEWIRE_HOME ?? fileURLToPath(new URL('../../..', import.meta.url)));

/** The JVM that the build was made for, and the container's flags. */
export const command = readFileSync(join(home, 'target/bench/command'), 'utf8').trim().split('\n');

export async function connect({ host, port, reconnectMs, onMessage, onResume }) {
  const { WebSocket } = await import('ws');
  const statewire = await import(pathToFileURL(join(home, 'src/main/js/src/statewire.js')).href);
  const room = await statewire.connect(`ws://${host}:${port}/ws/bench/room`, {
    WebSocket,
    reconnect: reconnectMs ? { minMs: reconnectMs, maxMs: reconnectMs } : undefined,
  });
  room.on('Text', ({ text }) => onMessage(text));
  room.onResume(onResume);
  return {
    request: (text) => room.request('Echo', { text }),
    send: (text) => room.send('Text', { text }),
  };
}
