// A paused call as text: a sealed header, a line about the call, and its log. docs/pausing.md describes it.
import { fromBase64, toBase64 } from "../../platform/base64.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { isCount, parseObject } from "../recording/format.ts";
import type { CallState } from "./state.ts";

const FORMAT = "iris-snapshot";
const VERSION = 1;
const HMAC = { name: "HMAC", hash: "SHA-256" };

/** How every snapshot starts. */
export const SNAPSHOT_SIGNATURE = `{"format":"${FORMAT}"`;

export interface Snapshot extends CallState {
  /** As `plugin.hash()` gives it. */
  readonly plugin: string;
}

type Secret = Uint8Array<ArrayBuffer> | undefined;

const refusal = (problem: string): IrisError => new IrisError("ReplayError", problem);
const sealedBytes = (body: string) => new TextEncoder().encode(`${FORMAT} ${VERSION}\n${body}`);
const signingKey = (secret: Uint8Array<ArrayBuffer>): Promise<CryptoKey> =>
  crypto.subtle.importKey("raw", secret, HMAC, false, ["sign", "verify"]);

export async function digestOf(text: string): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", sealedBytes(text)));
}

export async function writeSnapshot({ log, ...call }: Snapshot, secret: Secret): Promise<string> {
  const body = `${JSON.stringify(call)}\n${log}`;
  const seal = secret === undefined
    ? { sha256: toBase64(await digestOf(body)) }
    : { hmac: toBase64(new Uint8Array(await crypto.subtle.sign(HMAC, await signingKey(secret), sealedBytes(body)))) };
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...seal })}\n${body}`;
}

async function isSigned(hmac: unknown, body: string, secret: Uint8Array<ArrayBuffer>): Promise<boolean> {
  if (typeof hmac !== "string" || !/^[A-Za-z0-9+/]{43}=$/.test(hmac)) return false;
  const signature = new Uint8Array(fromBase64(hmac));
  const isCanonical = toBase64(signature) === hmac;
  return isCanonical && await crypto.subtle.verify(HMAC, await signingKey(secret), signature, sealedBytes(body));
}

async function checkSeal({ sha256, hmac }: Record<string, unknown>, body: string, secret: Secret): Promise<void> {
  if (secret === undefined) {
    if (hmac !== undefined) throw refusal("the snapshot is signed; give this runtime the same `snapshotKey`");
    if (sha256 !== toBase64(await digestOf(body))) throw refusal("the snapshot is damaged, cut short or altered");
  } else if (hmac === undefined) {
    throw refusal("the snapshot is not signed, and this runtime has a `snapshotKey`");
  } else if (!await isSigned(hmac, body, secret)) {
    throw refusal("the snapshot is damaged or altered, or was signed with another `snapshotKey`");
  }
}

function isCall({ plugin, entry, args, key, pending, home, madeElsewhere }: Record<string, unknown>): boolean {
  return Array.isArray(args) && Array.isArray(pending) && isCount(madeElsewhere) &&
    [plugin, entry ?? "", key, home, ...pending].every((text) => typeof text === "string");
}

function splitLine(text: string): [first: Record<string, unknown> | undefined, rest: string] {
  const end = text.indexOf("\n");
  return [parseObject(text.slice(0, end)), text.slice(end + 1)];
}

export async function readSnapshot(text: string, secret: Secret): Promise<Snapshot> {
  if (typeof text !== "string") throw new IrisError("TypeError", "a snapshot is a string, as `start` gave it");
  // An editor, a mail or a text column may have changed its line ends, or added a byte-order mark.
  const [header, body] = splitLine(`${text.trim().replace(/\r\n?/g, "\n")}\n`);
  if (header?.format !== FORMAT) {
    const isCut = text.trimStart().startsWith(SNAPSHOT_SIGNATURE);
    throw refusal(
      isCut
        ? "the snapshot is damaged or cut short"
        : `this is not a snapshot, which starts with ${SNAPSHOT_SIGNATURE}`,
    );
  }
  if (header.version !== VERSION) {
    const found = typeof header.version === "number" ? `version ${header.version}` : "no version";
    throw refusal(
      `the snapshot has ${found}, and this release reads version ${VERSION}; resume it with a later release`,
    );
  }
  await checkSeal(header, body, secret);
  const [call, log] = splitLine(body);
  if (call === undefined || !isCall(call)) throw refusal("line 2 of the snapshot is damaged");
  return { ...call, log } as Snapshot;
}
