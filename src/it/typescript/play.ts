import { connect } from 'statewire';
import WebSocket from 'ws';
import type { Tally } from './types/tally.js';

const server = process.argv[2] ?? 'http://localhost:8080';
const tally = await connect<Tally>(`${server}/ws/tally/lobby`, { WebSocket });
const seen = new Promise<number>((resolve) => {
  tally.world.onChange('Score', (_, { points }) => points > 0 && resolve(points));
});
const total: number = await tally.request('Add', { points: 3 });
console.log(`answered ${total}, replicated ${await seen}`);

// @ts-expect-error: points are a number
await tally.request('Add', { points: '11' }).catch((refusal: Error) => console.log(refusal.message));
await tally.close();
