// The development dependencies, which are installed beside the client.
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { existsSync } from 'node:fs';

const require = createRequire(new URL('../../../main/js/', import.meta.url));

export const { WebSocket, WebSocketServer } = require('ws');

/** The system's Chromium, or the one that CHROMIUM names. */
export function launchChromium() {
  const candidates = process.env.PATH.split(delimiter).map((directory) => join(directory, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('Install chromium, or set CHROMIUM to its path');
  return require('playwright-core').chromium.launch({ executablePath });
}
