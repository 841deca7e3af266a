import { perform, whenReady } from "../../../effects/effect.ts";
import { quoted } from "../../../effects/failure.ts";
import type { HeaderList } from "../../../effects/http-headers.ts";
import type { HttpResponse } from "../../../effects/http.ts";
import { Call } from "../../../sandbox/call.ts";
import { caught, clip, IrisError } from "../../../sandbox/errors.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import { strictlyToHost } from "../../boundary/strict/to-host.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { State } from "../../values/state.ts";
import { mismatch, needString } from "../../values/strict/need.ts";
import { makeRecord } from "../../values/strict/records.ts";
import { isStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { failure, namespace } from "../edition2/entry.ts";
import { needHeaders } from "../edition2/outgoing.ts";
import { bytesValue, expectData, usingModule } from "../effects/site.ts";
import { needDocument } from "../formats/input.ts";
import { readJson } from "../formats/json-read.ts";
import { writeJson } from "../formats/json-write.ts";
import { bodyOf, headersOf } from "./http-response.ts";

const withHttp = usingModule(() => import("../../../effects/http.ts"));

const REQUEST = "Http.request";
const REQUEST_FIELDS = ["url", "method", "headers", "body", "json"];
const RESPONSE_FIELDS = ["status", "headers", "body", "bytes"];
const REFUSAL_FIELDS = ["status", "headers", "body"];

type Fields = Partial<Record<string, Value>>;

interface Content {
  readonly type: string;
  readonly data: Value;
}

const refusal = (message: string): IrisError => new IrisError("TypeError", `${REQUEST} ${message}`);

function fieldsOf(call: Call, request: Value): Fields {
  if (!(request instanceof State)) throw mismatch(REQUEST, "a record", request, "write `{ url = … }`");
  const entries = request.orderedEntries(call);
  const [unknown] = entries.find(([key]) => !REQUEST_FIELDS.includes(key)) ?? [];
  if (unknown === undefined) return Object.fromEntries(entries);
  const remedy = didYouMean(unknown, REQUEST_FIELDS) || `; it takes ${REQUEST_FIELDS.join(", ")}`;
  throw refusal(`has no field \`${clip(unknown)}\`${remedy}`);
}

/** A `body` of null is none, but a `json` of null is the JSON text `null`. */
function contentOf(call: Call, method: string, { body = null, json }: Fields): Content | undefined {
  if (body === null && json === undefined) return undefined;
  if (body !== null && json !== undefined) throw refusal("takes `body` or `json`, not both");
  if (method === "GET" || method === "HEAD") {
    throw refusal(`cannot send a body with ${method}; give it a method, such as \`method = "POST"\``);
  }
  if (json !== undefined) return { type: "application/json", data: writeJson(call, REQUEST, json, 0) };
  if (isStr(body)) return { type: "text/plain; charset=utf-8", data: body };
  if (body instanceof Uint8Array) return { type: "application/octet-stream", data: body };
  throw mismatch(REQUEST, "a String or Bytes as its `body`", body, "to send it as JSON, name the field `json`");
}

function argumentsOf(call: Call, request: Value): [string, string, HeaderList, Uint8Array | null] {
  const fields = fieldsOf(call, request);
  if (fields.url === undefined) throw refusal("needs a `url`");
  const url = needString(call, `the \`url\` of ${REQUEST}`, fields.url);
  const method = needString(call, `the \`method\` of ${REQUEST}`, fields.method ?? "GET").toUpperCase();
  const headers = needHeaders(call, REQUEST, fields.headers ?? null);
  const content = contentOf(call, method, fields);
  if (content === undefined) return [method, url, headers, null];
  const hasType = headers.some(([name]) => name.toLowerCase() === "content-type");
  const typed: HeaderList = hasType ? headers : [...headers, ["content-type", content.type]];
  return [method, url, typed, expectData(call, REQUEST, content.data)];
}

function partsOf(call: Call, response: HttpResponse): Value[] {
  return [response.status, headersOf(call, response.headers), bodyOf(call, response)];
}

function jsonOf(call: Call, url: string, response: HttpResponse): Value {
  const { status } = response;
  if (status < 200 || status > 299) {
    const data = strictlyToHost(call, makeRecord(call, REFUSAL_FIELDS, partsOf(call, response)), undefined);
    throw Object.assign(failure(`${quoted(url)} answered with status ${status}`), { data });
  }
  const value = caught(() => readJson(call, needDocument(call, "Http.get_json", bodyOf(call, response))));
  if (!(value instanceof IrisError)) return value;
  if (value.code === "Failure") value.message = `${quoted(url)} did not answer with JSON: ${value.message}`;
  throw value;
}

// An example has no grant, so each shows a call that fails before it would connect.
const NO_URL = 'Err({ code = "IoError", message = "\\"/orders\\" is not an http:// or https:// URL", data = null })';

export const HTTP_FUNCTIONS: readonly Primitive[] = namespace("Http", {
  request: {
    type: "Any -> { status: Int, headers: Record<Any>, body: Any, bytes: Bytes }",
    cost: "linear",
    capability: ["HttpGet", "HttpPost", "HttpRequest"],
    doc: "Sends `{ url, method, headers, body, json }` and gives the answer, whatever its status. " +
      "Its `body` is a String if it is text, and otherwise Bytes.",
    example: ['try (Http.request { url = "/orders", method = "PUT", json = { id = 7 } })', NO_URL],
    ...withHttp(({ httpRequest }, call, scope, request) =>
      whenReady(
        perform(call, scope, httpRequest, ...argumentsOf(call, request)),
        (response) => makeRecord(call, RESPONSE_FIELDS, [...partsOf(call, response), bytesValue(call, response.body)]),
      )
    ),
  },
  get_json: {
    type: "String -> Any",
    cost: "linear",
    capability: "HttpGet",
    doc: "The JSON at `url`. A status that is not 2xx is a `Failure` whose data is `{ status, headers, body }`.",
    example: ['try (Http.get_json "/orders")', NO_URL],
    ...withHttp(({ httpRequest }, call, scope, address) => {
      const url = needString(call, "Http.get_json", address);
      const response = perform(call, scope, httpRequest, "GET", url, [["accept", "application/json"]], null);
      return whenReady(response, (response) => jsonOf(call, url, response));
    }),
  },
});
