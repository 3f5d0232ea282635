// A client in a process of its own. When told, it makes one entity, prints the answer, and dies by kill -9.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { joinRoom } from './client.js';

const [port, room, tag] = process.argv.slice(2);
const client = await joinRoom(Number(port), `shared/${room}`);
writeSync(1, 'joined\n');
await once(process.stdin, 'data');
writeSync(1, `${await client.request('Create', { components: { tag }, stays: true })}\n`);
process.kill(process.pid, 'SIGKILL');
