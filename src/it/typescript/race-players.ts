import { signIn } from 'statewire';
import WebSocket from 'ws';
import type { Race } from './types/race.js';

const url = `${process.argv[2] ?? 'http://localhost:8080'}/ws/race`;
const ann = await signIn<Race>(url, { WebSocket, name: 'Ann' });
const bob = await signIn<Race>(url, { WebSocket, name: 'Bob' });

const rooms = await bob.list({ where: { steps: { max: 5 }, players: 2 }, sort: '-steps' });
const listed = new Promise<number>((resolve) => rooms.onChange(([first]) => first && resolve(first.card.steps)));
const seek = { options: { steps: 2 } };
const [race] = await Promise.all([ann.queue(seek).match, bob.queue(seek).match]);
const won = new Promise((resolve) => race.world.onChange('Trophies', resolve));
await Promise.all([race.request('Step'), race.request('Step'), won]);
console.log(`${ann.name} has won on a track of ${await listed}`);

// @ts-expect-error: a track has no laps
await ann.list({ sort: 'laps' }).catch((refusal: Error) => console.log(refusal.message));
// @ts-expect-error: steps are a number
await ann.createPrivate({ steps: 'many' }).catch((refusal: Error) => console.log(refusal.message));
ann.close();
bob.close();
