// Compiled beside the types that are generated from TypeScriptTest's endpoints. A line that is expected to be an
// error, and is none, fails the compilation.
import { connect, connectRaw, joinRaw } from 'statewire';
import type { Hunt } from './hunt.js';
import type { Spectate } from './spectate.js';
import type { CardTable, Suit } from './table.js';

const table = await connect<CardTable>('/ws/card-table', { version: 3, connectMessage: { name: 'Ann' } });
table.send('Play', { suit: 'spades', move: { type: 'Raise', chips: 5 } });
table.send('Play', { suit: 'HEARTS', move: { type: 'Fold' }, note: null });
table.send('Pass');
table.on('CardTable', ({ seed, previous }) => BigInt(seed) + BigInt(previous?.prize.size ?? 0));
table.answer('Confirm', async ({ question }) => question.endsWith('?'));
export const suits: Suit[] = (await table.request('Deal', { cards: 2 }, { timeoutMs: 100 })).items;
await table.request('Shuffle');

// @ts-expect-error no such type
table.send('Plya', {});
// @ts-expect-error it travels the other way
table.on('Play', () => {});
// @ts-expect-error a request is not a one-way message
table.send('Deal', { cards: 2 });
// @ts-expect-error the fields are missing
table.send('Play');
// @ts-expect-error no such constant
table.send('Play', { suit: 'SPADES', move: { type: 'Fold' } });
// @ts-expect-error a field of another variant
table.send('Play', { suit: 'HEARTS', move: { type: 'Fold', chips: 5 } });
// @ts-expect-error it has no fields
table.send('Pass', { twice: true });
// @ts-expect-error a long may be a bigint
table.on('CardTable', ({ seed }) => Math.abs(seed));
// @ts-expect-error the answer is a boolean
table.answer('Confirm', () => 'yes');
// @ts-expect-error the connect message is missing
await connect<CardTable>('/ws/card-table');
// @ts-expect-error another version
await connect<CardTable>('/ws/card-table', { version: 2, connectMessage: { name: 'Ann' } });

const spectator = await connect<Spectate>('/ws/spectate', { codec: 'cbor' });
// @ts-expect-error nothing goes up
spectator.send('Pass');
// @ts-expect-error the codec is not the default
await connect<Spectate>('/ws/spectate');

const hunt = await connect<Hunt>('/ws/hunt');
const { world } = hunt;
export const xs: number[] = world.with('Position').map(({ components }) => components.Position.x);
world.onChange('Hunter', (entity, { prey }) => world.get(prey)?.components.Player?.name ?? entity.parent?.id);
const chases = hunt.predict('Chase', (draft, { prey }) => {
  draft.set(draft.self, 'Position', draft.get(world.get(prey), 'Position'));
});
chases.input({ prey: world.prespawn({ Asleep: {} }).id });
// @ts-expect-error no such component
world.onRemove('Positoin', () => {});
world.keepOnRepair('Position', 'Player');
// @ts-expect-error no such component
world.keepOnRepair('Positoin');
// @ts-expect-error an entity may lack it
world.self?.components.Position.x;
// @ts-expect-error a component cannot be changed
world.with('Position')[0].components.Position.x = 1;
// @ts-expect-error a field is missing
world.prespawn({ Position: { x: 1 } });
// @ts-expect-error the input's field is missing
chases.input({});

const untyped = await connect('/ws/any');
untyped.on('Anything', ({ field }) => untyped.send('Other', { field }));
untyped.world.onChange('Anything', (entity, { field }) => untyped.predict('Other', () => {}).input({ field }));

const raw = await connectRaw<{ Watch: { item: number } }, { Price: { cents: number } }>('/feed');
raw.on('Price', ({ cents }) => raw.send('Watch', { item: cents }));
// @ts-expect-error a field of the wrong type
raw.send('Watch', { item: 'seven' });

const bytes = await joinRaw('/ws/blobs/main', { token: 'secret' });
bytes.on('message', (data) => bytes.send(data));
// @ts-expect-error it has no types
bytes.send('Watch', { item: 7 });
// @ts-expect-error a foreign server gets no token
await connectRaw('/feed', { codec: 'bytes', token: 'secret' });
