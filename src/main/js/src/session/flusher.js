/** @import { Link } from '../connection/link.js' */
/** @import { Session } from './session.js' */
import { FrameWriter } from '../connection/frames.js';
import { KeepAlive } from './keep-alive.js';
import { now, timersAreSlow } from '../connection/timing.js';

/** What a socket may hold before frames stay in the outbox, where they can still be withdrawn. */
const SOCKET_BYTES = 256 * 1024;
/** A WebSocket has no event for "writable", so a full one is looked at this often. */
const POLL_MS = 10;

/** Writes a session's frames, acknowledgements and pings to one link that has been welcomed. */
export class Flusher {
  /** Whether the ping that follows a full socket's last frame has yet to be answered. */
  #probing = false;
  #link;
  #session;
  #writer;

  /**
   * @param {Link} link
   * @param {Session} session
   * @param {number} idleMs
   */
  constructor(link, session, idleMs) {
    this.pace = new KeepAlive(idleMs, now());
    this.#link = link;
    this.#session = session;
    this.#writer = new FrameWriter((data) => link.send(data));
  }

  ponged() {
    this.#probing = false;
  }

  /**
   * Writes what is due.
   * @param {number} nowMs
   * @returns when to call again, if nothing happens before
   */
  flush(nowMs) {
    const { inbox, sender } = this.#session;
    const { pace } = this;
    const budgetBytes = this.#link.isOpen ? SOCKET_BYTES - this.#link.bufferedBytes : 0;
    const writing = sender.outbox.hasOutput && budgetBytes > 0;
    if (inbox.owesAck && (writing || nowMs >= pace.ackDueMs || timersAreSlow())) {
      inbox.writeAcks(this.#writer);
      pace.acked(nowMs);
    }
    if (writing) sender.write(this.#writer, budgetBytes);
    // The pong comes when the socket has emptied, and so wakes the flusher where timers are too slow to.
    const probe = sender.outbox.hasOutput && !this.#probing;
    if (probe || nowMs >= pace.pingDueMs) {
      this.#writer.write('ping 0');
      this.#probing = true;
      pace.pinged(nowMs);
    }
    this.#writer.flush();
    const pollMs = sender.outbox.hasOutput ? nowMs + POLL_MS : Infinity;
    return Math.min(pollMs, inbox.owesAck ? pace.ackDueMs : Infinity, pace.pingDueMs, pace.deadMs);
  }

  /** Writes everything, however full the socket, and says goodbye. */
  finish() {
    this.#session.inbox.writeAcks(this.#writer);
    this.#session.sender.write(this.#writer, Infinity);
    this.#writer.write('bye {"code":"left"}');
    this.#writer.flush();
  }
}
