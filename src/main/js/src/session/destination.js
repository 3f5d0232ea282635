/** @import { Options } from '../../types/statewire.js' */
/** @import { Seat } from './kept-seats.js' */
/** @import { Welcome } from './send-rules.js' */
import { roomUrl } from '../connection/address.js';
import { writeJson } from '../connection/json.js';
import { claimSeat, holdSeat, wasReloaded } from './kept-seats.js';

/** Far more than one client's sessions in a millisecond. */
const GENERATIONS_PER_MS = 1000;
/** A room counts the resume window anew after its server has been down. */
const OUTAGE_MS = 600_000;

let lastFirstGeneration = 0;

export function newKey() {
  return btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(24))));
}

/** Where a client's hellos go, and as whom: to a seat that an earlier client has left it, or to the room that it asks for. */
export class Destination {
  /** @type {Seat | undefined} That of an earlier page, until the server has said whether it still has it. */
  #claimed;
  /** @type {string | undefined} The room of that, or of the `returnTo` option, for as long. */
  #keptRoom;
  /** @type {string | undefined} The room that was made for it, which a later session does not make again. */
  #madeRoom;
  /** @type {Seat | undefined} From its first welcome. */
  #seat;
  #resumeMs = 0;
  #firstGeneration = 0;
  /** @type {((unused?: Seat) => void) | undefined} */
  #release;
  #sharesKey;
  #leavingPage;
  #asked;
  #url;
  #options;

  /**
   * @param {string} url
   * @param {Options} options
   * @param {number | undefined} team only if a queue has given it its seat
   * @param {() => void} leavingPage
   */
  constructor(url, options, team, leavingPage) {
    const { make, spectate = false, returnTo, keepSeat = true } = options;
    // These throw now, to the caller, for what cannot be encoded.
    const request = writeJson([url, make, options.options]);
    const connect = writeJson(options.connectMessage ?? null);
    const matches = (/** @type {Seat} */ seat) =>
      (seat.request === request || seat.url === url) &&
      seat.spectate === spectate &&
      seat.key === (options.key ?? seat.key) &&
      (seat.connect === connect || wasReloaded());
    this.#url = url;
    this.#options = options;
    this.#claimed = keepSeat && !returnTo ? claimSeat(matches) : undefined;
    this.#asked = { request, connect, spectate, team: team ?? this.#claimed?.team };
    this.#keptRoom = (returnTo ?? this.#claimed)?.room;
    const given = (returnTo ?? this.#claimed)?.key ?? options.key;
    this.key = given ?? newKey();
    this.#sharesKey = Boolean(given);
    this.#leavingPage = leavingPage;
    this.begin();
  }

  /** For each time that the client starts to connect. */
  begin() {
    if (this.#sharesKey) {
      // It must be above that of each earlier client with this key.
      lastFirstGeneration = Math.max(lastFirstGeneration + GENERATIONS_PER_MS, Date.now() * GENERATIONS_PER_MS);
      this.#firstGeneration = lastFirstGeneration;
    }
    if (this.#options.keepSeat ?? true) {
      this.#release = holdSeat(() => {
        this.#leavingPage();
        return this.#seat ? { ...this.#seat, untilMs: Date.now() + this.#resumeMs + OUTAGE_MS } : this.#claimed;
      });
    }
  }

  get asksForKeptSeat() {
    return this.#keptRoom !== undefined;
  }

  /** @param {Welcome | undefined} session the one to resume */
  url(session) {
    const room = session?.room ?? this.#keptRoom ?? this.#madeRoom;
    return room === undefined ? this.#url : roomUrl(this.#url, room);
  }

  /**
   * Its fields of a `hello`.
   * @param {Welcome | undefined} session
   * @param {number} lost how many sessions the client has lost
   */
  hello(session, lost) {
    const { create, options, make, spectate } = this.#options;
    const isNew = !session && !this.asksForKeptSeat && !this.#madeRoom;
    return {
      create: this.#madeRoom ? false : create,
      ...(isNew && { options, make }),
      spectate: spectate || undefined,
      key: this.key,
      generation: this.#firstGeneration + lost,
      returning: this.asksForKeptSeat || undefined,
    };
  }

  /** @param {Welcome} welcome */
  welcomed({ room, resumeMs }) {
    const request = this.#claimed?.request ?? this.#seat?.request ?? this.#asked.request;
    this.#seat = { ...this.#asked, request, key: this.key, room, url: roomUrl(this.#url, room) };
    this.#resumeMs = resumeMs;
    if (this.#options.make) this.#madeRoom = room;
    this.giveUpKeptSeat();
  }

  giveUpKeptSeat() {
    this.#claimed = this.#keptRoom = undefined;
  }

  end() {
    this.#release?.(this.#claimed);
  }
}
