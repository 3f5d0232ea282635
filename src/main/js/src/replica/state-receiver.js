/** @import { Reason, Release } from '../../types/statewire.js' */
/** @import { EventQueue } from '../connection/event-queue.js' */
/** @import { Frame } from '../connection/frames.js' */
/** @import { Link } from '../connection/link.js' */
/** @import { Welcome } from '../session/send-rules.js' */
/** @import { Update } from './view.js' */
import { concat } from '../connection/frames.js';
import { OVERHEAD_BYTES } from '../connection/event-queue.js';
import { Listeners } from '../connection/listeners.js';
import { Predictor } from './prediction.js';
import { readRelease } from '../release.js';
import { Replica } from './replica.js';
import { now } from '../connection/timing.js';
import { toBytes } from '../connection/utf8.js';
import { View } from './view.js';
import { World } from '../world.js';

export const RELEASE = Symbol('release');

/** Takes the frames of the world and the release. Each is read at once, and shown in its turn among the messages. */
export class StateReceiver {
  listeners = new Listeners();
  /** @type {Release | undefined} */
  release;
  #view = new View();
  /** @type {Uint8Array[]} The start of a long body. */
  #parts = [];
  /** @type {string | undefined} Undefined without a link. */
  #memberId;
  /** That of the latest state. */
  #session = 0;
  #replica;
  #turns;

  /** @param {EventQueue} turns those of the messages */
  constructor(turns) {
    this.#turns = turns;
    this.#replica = new Replica((task) => turns.run(task));
    this.world = new World(this.#replica, this.#view);
    this.predictor = new Predictor(this.#replica);
  }

  /** Its fields of a `hello`. */
  get hello() {
    return { replica: this.#view.replica, release: this.release?.signature };
  }

  /**
   * @param {Welcome} welcome
   * @param {Link} link
   */
  attach({ id, world }, link) {
    this.#memberId = id;
    this.#view.attach(world, (frame) => link.send(frame));
  }

  /**
   * @param {Frame} frame
   * @returns whether it is of a kind that belongs here
   */
  receive(frame) {
    const memberId = this.#memberId;
    if (memberId === undefined) return false;
    if (frame.kind === 'state') this.#state(frame, memberId);
    else if (frame.kind === 'part') this.#parts.push(toBytes(frame.body()));
    else if (frame.kind === 'checked') this.#view.checked(frame);
    else if (frame.kind === 'audit') this.#view.audit(this.#body(frame));
    else if (frame.kind === 'release') this.#release(readRelease(this.#body(frame)));
    else return false;
    return true;
  }

  /** @param {Frame} frame */
  #body(frame) {
    const last = toBytes(frame.body());
    return this.#parts.length === 0 ? last : concat([...this.#parts.splice(0), last]);
  }

  /**
   * @param {Frame} frame
   * @param {string} memberId
   */
  #state(frame, memberId) {
    const update = this.#view.state(frame, this.#body(frame));
    if (!update) return;
    const arrivedMs = now();
    const { session } = this.predictor;
    // Being whole says nothing of this: a new session may begin with a difference, and a resume with a whole view.
    const repairs = update.mends || session !== this.#session;
    this.#session = session;
    if (this.#turns.polled) this.#turns.charge(sizeOf(update));
    this.#turns.run(() => {
      this.#replica.steerClock(update, arrivedMs);
      this.predictor.rollBack(update.input, update.arrived, session);
      this.#replica.apply(update, memberId, repairs);
    });
  }

  /** @param {Release} release */
  #release(release) {
    this.#turns.charge(release.body.length);
    this.#turns.run(() => {
      this.release = release;
      this.listeners.emit(RELEASE, release);
    });
  }

  detach() {
    if (this.#memberId === undefined) return;
    this.#memberId = undefined;
    this.#parts = [];
    this.#view.detach();
    this.#turns.run(() => this.#replica.unsync());
  }

  /** Inputs are numbered anew at once, and those of the lost session are shown until this has its turn. */
  dropInputs() {
    const lost = this.predictor.endSession();
    this.#turns.run(() => this.predictor.forget(lost));
  }

  dropPrespawns() {
    const { prespawns } = this.#replica;
    const { lastId } = prespawns;
    this.#turns.run(() => prespawns.sessionLost(lastId));
  }

  /** @param {Reason} reason */
  end(reason) {
    this.#view.end(reason);
    this.detach();
    this.dropInputs();
    this.dropPrespawns();
  }

  /** What was spawned ahead while the client was closed belongs to no session. */
  reopen() {
    this.#view.reopen();
    this.dropPrespawns();
  }
}

/**
 * What a state holds while it waits, which is far more than its bytes on the wire.
 * @param {Update} update
 */
function sizeOf({ changes }) {
  let bytes = changes.length * OVERHEAD_BYTES;
  for (const { rows = [] } of changes) {
    for (const row of rows)
      for (const cell of row ?? []) bytes += typeof cell === 'object' && cell ? cell.bytes.length : 8;
  }
  return bytes;
}
