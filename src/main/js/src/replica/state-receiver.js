/** @import { Reason, Release } from '../../types/statewire.js' */
/** @import { EventQueue } from '../connection/event-queue.js' */
/** @import { Frame } from '../connection/frames.js' */
/** @import { Link } from '../connection/link.js' */
/** @import { Welcome } from '../session/send-rules.js' */
import { concat } from '../connection/frames.js';
import { Listeners } from '../connection/listeners.js';
import { Predictor } from './prediction.js';
import { readRelease } from '../release.js';
import { Replica } from './replica.js';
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
  #replica = new Replica();
  world = new World(this.#replica, this.#view);
  predictor = new Predictor(this.#replica);
  /** @type {Uint8Array[]} The start of a long body. */
  #parts = [];
  /** @type {string | undefined} Undefined without a link. */
  #memberId;
  #turns;

  /** @param {EventQueue} turns those of the messages */
  constructor(turns) {
    this.#turns = turns;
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
    this.#turns.run(() => {
      this.#replica.steerClock(update);
      this.predictor.rollBack(update.input, update.arrived);
      this.#replica.apply(update, memberId);
    });
  }

  /** @param {Release} release */
  #release(release) {
    this.#turns.run(() => {
      this.release = release;
      this.listeners.emit(RELEASE, release);
    });
  }

  detach() {
    this.#memberId = undefined;
    this.#parts = [];
    this.#view.detach();
    this.#turns.run(() => this.#replica.unsync());
  }

  dropPrespawns() {
    this.#turns.run(() => this.#replica.prespawns.clear());
  }

  /** @param {Reason} reason */
  end(reason) {
    this.#view.end(reason);
    this.detach();
    this.predictor.sessionLost();
    this.dropPrespawns();
  }
}
