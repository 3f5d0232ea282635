// Compiles only while the published declarations and the source have the same members, of fitting types.
import * as overlay from '../../main/js/src/overlay.js';
import * as hooks from '../../main/js/src/react.js';
import * as source from '../../main/js/src/statewire.js';
import type * as declaredOverlay from '../../main/js/types/overlay.js';
import type * as declaredHooks from '../../main/js/types/react.js';
import type * as declared from '../../main/js/types/statewire.js';

type SameKeys<A, B> = [keyof A, keyof B] extends [keyof B, keyof A] ? true : false;
type Client = Awaited<ReturnType<typeof source.connect>>;
type RawClient = Awaited<ReturnType<typeof source.connectRaw>>;

type Player = Awaited<ReturnType<typeof source.signIn>>;

export const player: SameKeys<Player, declared.Player> = true;
export const ticket: SameKeys<ReturnType<Player['queue']>, declared.Ticket> = true;
export const roomList: SameKeys<Awaited<ReturnType<Player['list']>>, declared.RoomList> = true;
export const exported: SameKeys<typeof source, typeof declared> = true;
export const exportedHooks: SameKeys<typeof hooks, typeof declaredHooks> = true;
export const client: SameKeys<Client, declared.Client> = true;
export const rawClient: SameKeys<RawClient, declared.RawClient> = true;
export const world: SameKeys<Client['world'], declared.World> = true;
export const wyRand: SameKeys<source.WyRand, declared.WyRand> = true;
export const error: SameKeys<source.StatewireError, declared.StatewireError> = true;

export const connect: typeof declared.connect<declared.Endpoint> = source.connect;
export const signIn: typeof declared.signIn<declared.Endpoint> = source.signIn;
export const connectRaw: typeof declared.connectRaw<declared.Messages, declared.Messages> = source.connectRaw;
export const joinRaw: typeof declared.joinRaw<declared.Messages, declared.Messages> = source.joinRaw;
export const bytesClient: (client: RawClient) => declared.BytesClient = (client) => client;
export const showStats: typeof declaredOverlay.showStats = overlay.showStats;
export const verifyRelease: typeof declared.verifyRelease = source.verifyRelease;
export const revealedStream: typeof declared.revealedStream = source.revealedStream;
export const StatewireError: typeof declared.StatewireError = source.StatewireError;
