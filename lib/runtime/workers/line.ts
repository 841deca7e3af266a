// The line between the host's thread and one worker. Either end can post a notice, or ask a question and block until
// the answer comes: that is how a synchronous host function stays synchronous for a guest on another thread.
import { type MessagePort, receiveMessageOnPort } from "../../platform/threads.ts";

export interface LineEnd {
  readonly port: MessagePort;
  /** Two counters of messages sent, one for each end to sleep on. */
  readonly bells: Int32Array;
  readonly side: 0 | 1;
}

export interface Listener<Notice, Question, Answer> {
  /** Notices come in the order in which they were posted, and never while this end is blocked. */
  hear(notice: Notice): void;
  /** Questions are answered even while this end is blocked, so the two ends cannot wait for each other. */
  answer(question: Question): Answer;
}

type Envelope = readonly [kind: "notice" | "question" | "answer", number: number, content: unknown];

export class Line<Outgoing, Incoming, Question, Answer> {
  readonly #notices = new Map<number, Incoming>();
  /** Has an entry for each question that is still being waited for. */
  readonly #answers = new Map<number, Answer | undefined>();
  #posted = 0;
  #heard = 0;
  #asked = 0;

  constructor(private readonly end: LineEnd, private readonly listener: Listener<Incoming, Question, Answer>) {
    end.port.on("message", (envelope: Envelope) => {
      this.#receive(envelope);
      this.#deliverNotices();
    });
  }

  post(notice: Outgoing): void {
    this.#send(["notice", this.#posted, notice]);
    this.#posted++;
  }

  /** Undefined if there is no answer in time. */
  ask(question: Question, timeoutMs = Infinity): Answer | undefined {
    const { port, bells, side } = this.end;
    const deadline = performance.now() + timeoutMs;
    const number = ++this.#asked;
    this.#send(["question", number, question]);
    this.#answers.set(number, undefined);
    while (this.#answers.get(number) === undefined) {
      const rung = Atomics.load(bells, side);
      const received = receiveMessageOnPort(port);
      if (received !== undefined) this.#receive(received.message);
      else if (Atomics.wait(bells, side, rung, deadline - performance.now()) === "timed-out") break;
    }
    const answer = this.#answers.get(number);
    this.#answers.delete(number);
    if (this.#notices.size > 0) queueMicrotask(() => this.#deliverNotices());
    return answer;
  }

  #send(envelope: Envelope): void {
    const { port, bells, side } = this.end;
    port.postMessage(envelope);
    Atomics.add(bells, 1 - side, 1);
    Atomics.notify(bells, 1 - side);
  }

  #receive([kind, number, content]: Envelope): void {
    if (kind === "notice") this.#notices.set(number, content as Incoming);
    else if (kind === "question") this.#send(["answer", number, this.listener.answer(content as Question)]);
    else if (this.#answers.has(number)) this.#answers.set(number, content as Answer);
  }

  #deliverNotices(): void {
    for (let notice; (notice = this.#notices.get(this.#heard)) !== undefined;) {
      this.#notices.delete(this.#heard++);
      this.listener.hear(notice);
    }
  }
}
