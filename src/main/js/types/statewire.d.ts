/** Joins a room. Resolves once the server has welcomed the client, and rejects with a `StatewireError`. */
export function connect<E extends Endpoint = Endpoint>(
  url: string | URL,
  ...options: OptionalIfEmpty<Options & EndpointOptions<E>>
): Promise<Client<E>>;

/** Connects to a WebSocket server that is not Statewire: reconnects and states, but no session. */
export function connectRaw<Up = Messages, Down = Messages>(
  url: string | URL,
  options?: RawOptions,
): Promise<RawClient<Up, Down>>;

export class StatewireError extends Error {
  constructor(reason: Reason, outcome?: Outcome);
  /** The cause: a code of the server's, or one of the client's such as `too_large`. */
  readonly code: string;
  /** What became of the message or request. Undefined for a failure to connect. */
  readonly outcome: Outcome | undefined;
}

export type State = 'disconnected' | 'connecting' | 'connected' | 'reconnecting' | 'closed';
export type Status = 'sending' | 'sent' | 'delivered' | 'not_sent' | 'unknown';
export type Outcome = 'rejected' | 'timed_out' | 'unknown' | 'not_sent';
export type Unsubscribe = () => void;
export type Messages = Record<string, any>;

export interface Reason {
  readonly code: string;
  readonly message: string;
}

/** The shape of what `dev.statewire.endpoint.TypeScript` generates. Keys are type names. */
export interface Endpoint {
  version: number;
  codec: string;
  connect: unknown;
  send: Messages;
  on: Messages;
  request: Record<string, { message: any; reply: any }>;
  answer: Record<string, { message: any; reply: any }>;
}

/** For a reply, `type` is that of the request and `reply` is true. */
export interface Codec {
  readonly name: string;
  encode(value: any, type: string, reply: boolean): Uint8Array | string;
  decode(body: Uint8Array, type: string, reply: boolean): unknown;
}

/** Turns an object of a message's fields and its `type` into one WebSocket message, and back. */
export interface RawCodec {
  encode(message: any): Uint8Array | string;
  decode(data: Uint8Array | string): { type: string };
}

export interface LinkOptions {
  /** The WebSocket class. Node 20 has none of its own. */
  WebSocket?: new (url: string, protocols?: any) => unknown;
  /** The first and the longest wait between attempts: 200 and 10,000. */
  reconnect?: { minMs?: number; maxMs?: number };
  /** How long to try for the first connection: 30,000. */
  connectTimeoutMs?: number;
  /** How long one attempt may take: 10,000. */
  handshakeTimeoutMs?: number;
  /** The most that is held for sending: 8 MiB. */
  bufferBytes?: number;
  /** Closes the client, also while it connects. */
  signal?: AbortSignal;
  /** Like the client's `onState`, but hears the first connection too. */
  onState?: (state: State, reason: Reason | undefined) => unknown;
}

export interface Options extends LinkOptions {
  /** A supplier is called for each attempt. */
  token?: string | (() => string | Promise<string>);
  version?: number;
  connect?: unknown;
  /** False to be refused if the room does not exist. */
  create?: boolean;
  codec?: 'json' | 'cbor' | Codec;
  /** 30,000. */
  requestTimeoutMs?: number;
}

export interface RawOptions extends LinkOptions {
  codec?: 'json' | 'cbor' | RawCodec;
  /** WebSocket subprotocols to offer. */
  protocols?: string | string[];
}

export interface Delivery {
  readonly type: string;
  readonly message: unknown;
  readonly status: Status;
  /** Why it will never be known as delivered. */
  readonly error: StatewireError | undefined;
  /** Rejects with `error`, but is never an unhandled rejection. */
  readonly delivered: Promise<void>;
}

export interface Undecodable {
  /** Undefined in raw mode. */
  readonly type: string | undefined;
  readonly data: Uint8Array | string;
  readonly error: unknown;
}

export interface Connection<Down> {
  readonly state: State;
  /** Why it is in that state. Undefined while connected. */
  readonly reason: Reason | undefined;
  on<T extends keyof Down & string>(type: T, listener: (message: Down[T]) => unknown): Unsubscribe;
  onState(listener: (state: State, reason: Reason | undefined) => unknown): Unsubscribe;
  onUndecodable(listener: (event: Undecodable) => unknown): Unsubscribe;
  /** Writes what is queued and leaves. Every message and request has ended when this resolves. */
  close(): Promise<void>;
}

export interface Client<E extends Endpoint = Endpoint> extends Connection<E['on']> {
  readonly id: string;
  readonly room: string;
  send<T extends keyof E['send'] & string>(type: T, ...message: OptionalIfEmpty<E['send'][T]>): Delivery;
  /** Resolves with the answer, or with undefined when acknowledged. */
  request<T extends keyof E['request'] & string>(
    type: T,
    ...rest: OptionalIfEmpty<E['request'][T]['message'], [options?: { timeoutMs?: number }]>
  ): Promise<E['request'][T]['reply']>;
  /** Sets the one handler of a type of request. Returning nothing or null acknowledges, and throwing rejects. */
  answer<T extends keyof E['answer'] & string>(
    type: T,
    handler: (request: E['answer'][T]['message']) => E['answer'][T]['reply'] | Promise<E['answer'][T]['reply']>,
  ): Unsubscribe;
  /** The session goes on over a new link. */
  onResume(listener: () => unknown): Unsubscribe;
  /** The session is gone, and the client starts another. */
  onSessionLost(listener: (reason: Reason) => unknown): Unsubscribe;
  /** The room went back to a checkpoint: what it said since then no longer counts. */
  onRewind(listener: () => unknown): Unsubscribe;
  /** A reliable message ended as not sent or unknown. */
  onUndelivered(listener: (delivery: Delivery) => unknown): Unsubscribe;
  /** The buffer, which had refused a send, has room again. */
  onDrain(listener: () => unknown): Unsubscribe;
}

export interface RawClient<Up = Messages, Down = Messages> extends Connection<Down> {
  /** Nothing is queued: without a link, or with a full buffer, the message is not sent. */
  send<T extends keyof Up & string>(type: T, ...message: OptionalIfEmpty<Up[T]>): 'sent' | 'not_sent';
}

type OptionalIfEmpty<T, Rest extends unknown[] = []> = {} extends T ? [value?: T, ...Rest] : [value: T, ...Rest];

type EndpointOptions<E extends Endpoint> = { version?: E['version'] } & ConnectOption<E['connect']> &
  CodecOption<E['codec']>;

type ConnectOption<C> = undefined extends C ? { connect?: C } : { connect: C };

type CodecOption<Name> = 'json' extends Name ? { codec?: Name | Codec } : { codec: Name | Codec };

export {};
