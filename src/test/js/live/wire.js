// A WebSocket class through which a scenario reads and spoils what one client receives.
import { FrameWriter, readFrames } from '../../../main/js/src/connection/frames.js';

const NO_CHANGES = Uint8Array.of(1);

export class Wire {
  /** The kind of each frame that has come, and the BASE of each state. */
  kinds = [];
  bases = [];
  /** While set, states arrive without their changes. */
  blanking = false;
  #socket;

  constructor(Base = WebSocket) {
    const wire = this;
    this.WebSocket = class extends Base {
      set onmessage(listener) {
        wire.#socket = listener ? this : undefined;
        this.deliver = listener;
        super.onmessage = listener && (({ data }) => wire.#pass(data, listener));
      }
    };
  }

  cut() {
    this.#socket.onclose({ code: 1006, reason: '' });
  }

  loseSession() {
    this.#socket.deliver({ data: 'bye {"code":"expired","next":"rejoin"}' });
  }

  #pass(message, listener) {
    const writer = new FrameWriter((data) => listener({ data }));
    for (const frame of readFrames(typeof message === 'string' ? message : new Uint8Array(message))) {
      const body = frame.body();
      const words = [frame.kind];
      while (frame.hasMore) words.push(frame.word());
      this.kinds.push(frame.kind);
      if (frame.kind === 'state') this.bases.push(Number(words[2]));
      if (typeof body === 'string') writer.write(words.join(' '));
      else writer.write(words.join(' '), this.blanking && frame.kind === 'state' ? NO_CHANGES : body);
    }
    writer.flush();
  }
}
