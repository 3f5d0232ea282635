/** @import { Link } from '../connection/link.js' */
/** @import { Probe } from './probe.js' */
/** @import { Session } from './session.js' */
import { FrameWriter } from '../connection/frames.js';
import { KeepAlive } from './keep-alive.js';
import { now, timersAreSlow } from '../connection/timing.js';

export const BYE = 'bye {"code":"left"}';

/** What a socket may hold before frames stay in the outbox, where they can still be withdrawn. */
const SOCKET_BYTES = 256 * 1024;
/** A WebSocket has no event for "writable", so a full one is looked at this often. */
const POLL_MS = 10;

/** Writes a session's frames, acknowledgements and pings to one link that has been welcomed. */
export class Flusher {
  /** Whether the ping that follows a full socket's last frame has yet to be answered. */
  #awaitsPong = false;
  #link;
  #session;
  #writer;
  #pace;
  #probe;

  /**
   * @param {Link} link
   * @param {Session} session
   * @param {number} idleMs
   * @param {Probe} probe
   */
  constructor(link, session, idleMs, probe) {
    this.#pace = new KeepAlive(idleMs, now());
    this.#probe = probe;
    this.#link = link;
    this.#session = session;
    this.#writer = new FrameWriter((data) => link.send(data));
  }

  /**
   * @param {number} bytes
   * @param {number} nowMs
   */
  heard(bytes, nowMs) {
    this.#pace.heard(bytes, nowMs);
    this.#probe.heard(nowMs);
  }

  ponged() {
    this.#awaitsPong = false;
  }

  /**
   * Whether to drop the link now.
   * @param {number} nowMs
   */
  condemns(nowMs) {
    return this.#probe.condemns(nowMs) || nowMs >= this.#pace.deadMs;
  }

  /**
   * Writes what is due.
   * @param {number} nowMs
   * @returns when to call again, if nothing happens before
   */
  flush(nowMs) {
    const { inbox, sender } = this.#session;
    const pace = this.#pace;
    const probe = this.#probe;
    const budgetBytes = this.#link.isOpen ? SOCKET_BYTES - this.#link.bufferedBytes : 0;
    const writing = sender.outbox.hasOutput && budgetBytes > 0;
    if (inbox.owesAck && (writing || nowMs >= pace.ackDueMs || timersAreSlow())) {
      inbox.writeAcks(this.#writer);
      pace.acked(nowMs);
    }
    const heldBytes = sender.outbox.bytes;
    if (writing) sender.write(this.#writer, budgetBytes);
    // A write frees the room of unreliable messages, and of no others.
    probe.watch(sender.outbox.bytes, heldBytes - sender.outbox.bytes, !sender.calls.isEmpty, nowMs);
    // The pong comes when the socket has emptied, and so wakes the flusher where timers are too slow to.
    const pacing = (sender.outbox.hasOutput && !this.#awaitsPong) || nowMs >= pace.pingDueMs;
    const probing = nowMs >= probe.pingDueMs;
    if (pacing) pace.pinged(nowMs);
    if (probing) probe.pinged(nowMs);
    if (pacing || probing) {
      this.#writer.write('ping 0');
      this.#awaitsPong = true;
    }
    this.#writer.flush();
    const pollMs = sender.outbox.hasOutput ? nowMs + POLL_MS : Infinity;
    const ackMs = inbox.owesAck ? pace.ackDueMs : Infinity;
    return Math.min(pollMs, ackMs, pace.pingDueMs, pace.deadMs, probe.pingDueMs, probe.deadMs);
  }

  /**
   * Writes everything, however full the socket.
   * @param {string} [last] a frame to follow
   */
  writeAll(last) {
    this.#session.inbox.writeAcks(this.#writer);
    this.#session.sender.write(this.#writer, Infinity);
    if (last) this.#writer.write(last);
    this.#writer.flush();
  }
}
