// The HTTP servers of a running program. Each request becomes an event, and the servers end with the program.
import { perform, whenReady } from "../effects/effect.ts";
import type { HeaderList } from "../effects/http-headers.ts";
import { httpClose, httpListen, httpNextRequest, type HttpRequest, httpRespond } from "../effects/http-server.ts";
import { unlessRefused } from "../sandbox/errors.ts";
import { chargeArray, chargeString } from "./memory.ts";
import type { Caller } from "./opcodes/opcode.ts";
import { decodeText, encodeText } from "./opcodes/world.ts";
import type { Value } from "./values.ts";

export interface RequestSink {
  /** Keeps the program running until the outcome is there. */
  expect<T>(outcome: T | Promise<T>, receive: (result: T) => void): void;
  deliver(request: Value): void;
}

export class Servers {
  readonly #open: number[] = [];
  /** Each server numbers its own requests; the program sees one numbering. */
  readonly #unanswered = new Map<number, { readonly server: number; readonly request: number }>();
  #connections = 0;
  #isClosed = false;

  constructor(private readonly caller: Caller, private readonly sink: RequestSink) {}

  listen(port: number): void | Promise<void> {
    const { call, scope } = this.caller;
    return whenReady(perform(call, scope, httpListen, port, true), ({ server }) => {
      this.#open.push(server);
      if (this.#isClosed) this.close();
      else this.#accept(server);
    });
  }

  respond(connection: number, status: number, headers: HeaderList, body: string): boolean | Promise<boolean> {
    const { call, scope } = this.caller;
    const waiting = this.#unanswered.get(connection);
    if (waiting === undefined) return false;
    const sent = perform(
      call,
      scope,
      httpRespond,
      waiting.server,
      waiting.request,
      status,
      headers,
      encodeText(call, body),
    );
    return whenReady(sent, (wasSent) => {
      this.#unanswered.delete(connection);
      return wasSent;
    });
  }

  /** For a program that IRIS imported, whose call goes on. If this is refused, the end of the call closes them. */
  close(): void {
    const { call, scope } = this.caller;
    this.#isClosed = true;
    for (const server of this.#open.splice(0)) {
      unlessRefused(() => Promise.resolve(perform(call, scope, httpClose, server)).catch(() => {}));
    }
  }

  #accept(server: number): void {
    const { call, scope } = this.caller;
    this.sink.expect(perform(call, scope, httpNextRequest, server), (request) => {
      this.sink.deliver(this.#payloadOf(server, request));
      this.#accept(server);
    });
  }

  #payloadOf(server: number, { id, url, headers, body }: HttpRequest): Value {
    const { call } = this.caller;
    chargeArray(call, 4 + 4 * headers.length);
    chargeString(call, url.length);
    this.#unanswered.set(++this.#connections, { server, request: id });
    return [url, headers.map(([name, value]) => [name, value]), decodeText(call, body), this.#connections];
  }
}
