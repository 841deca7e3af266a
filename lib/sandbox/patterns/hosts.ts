// Where a guest may connect and where it may listen. Everything here is pure: no name is looked up.
import {
  type Block,
  destinationOf,
  formatAddress,
  inBlock,
  isLoopback,
  isPublic,
  isUnspecified,
  LOOPBACK_V4,
  normaliseHost,
  parseAddress,
  tunnelledAddress,
} from "./addresses.ts";
import { type PatternKind, someOf, type Target, UnclearPattern } from "./pattern.ts";

/** One of a name, a wildcard's suffix (empty for `*`) or a block of addresses. With no port, any. */
export interface HostPattern {
  readonly name?: string;
  readonly suffix?: string;
  readonly block?: Block;
  readonly port?: number;
}

/** With no address, loopback. With no port, any. */
export interface ListenPattern {
  readonly address?: bigint;
  readonly port?: number;
}

export function joinHostPort(host: string, port: number): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

function parsePort(text: string | undefined): number | undefined {
  if (text === undefined || text === "*") return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new UnclearPattern("a port is one number from 0 to 65535");
}

function splitPort(text: string): { host: string; port: number | undefined } {
  const [, host = text, port] = /^(\[.*\](?:\/\d+)?|[^:]*):([^:]*)$/.exec(text) ?? [];
  return { host, port: parsePort(port) };
}

/** `010.0.0.1` and `10.1` are addresses, but rarely the ones that were meant. */
function plainHost(text: string): string {
  const host = normaliseHost(text);
  if (host === undefined) throw new UnclearPattern("it is not a host's name or address");
  if (/^[\d.]+$/.test(host) && host !== text) throw new UnclearPattern("an address has four decimal parts", host);
  return host;
}

function parseHost(text: string): HostPattern {
  if (text === "*") return { suffix: "" };
  if (text.includes("*")) {
    const suffix = text.startsWith("*.") ? normaliseHost(text.slice(2)) : undefined;
    if (suffix !== undefined && parseAddress(suffix) === undefined) return { suffix: `.${suffix}` };
    const suggestion = /^\*+\.?([a-z][^*]*)$/i.exec(text)?.[1];
    const reason = "a wildcard is `*` or `*.suffix`, and a range of addresses is written like 10.0.0.0/8";
    throw new UnclearPattern(reason, suggestion && `*.${suggestion}`);
  }
  if (text.startsWith(".")) throw new UnclearPattern("subdomains take a star", `*${text}`);
  const [, written = text, size] = /^(.*?)\/(.*)$/.exec(text) ?? [];
  const host = plainHost(written);
  const address = parseAddress(host);
  if (size === undefined) {
    return address === undefined ? { name: host } : { block: { address: destinationOf(address), bits: 128 } };
  }
  const bits = Number(size) + (host.includes(":") ? 0 : 96);
  if (address !== undefined && /^\d+$/.test(size) && bits <= 128) return { block: { address, bits } };
  throw new UnclearPattern("a rule covers a whole host, or a range such as 10.0.0.0/8, and never a path", written);
}

/** The `host:port` of an http or https URL. */
export function hostOfUrl(url: URL): string {
  return `${url.hostname}:${url.port || (url.protocol === "https:" ? 443 : 80)}`;
}

export const HOSTS: PatternKind<HostPattern> = {
  example: "api.example.com:443",
  parse(text) {
    if (text.includes("://")) {
      const url = /^https?:/i.test(text) ? URL.parse(text) : null;
      throw new UnclearPattern("it takes a host and a port, not a URL", url ? hostOfUrl(url) : undefined);
    }
    const lonePort = /^:?(\d+)$/.exec(text);
    if (lonePort) throw new UnclearPattern("a port needs its host, or `*` for any public one", `*:${lonePort[1]}`);
    const { host, port } = splitPort(text);
    return { ...parseHost(host), port };
  },
  whenBare: { suffix: "" },
};

export const LISTENERS: PatternKind<ListenPattern> = {
  example: "8080",
  parse(text) {
    if (/^(\d+|\*)$/.test(text)) return { port: parsePort(text) };
    const { host, port } = splitPort(text);
    if (host === "localhost") return { port };
    const address = host === "" || host === "*" ? undefined : parseAddress(plainHost(host));
    if (address !== undefined) return { address, port };
    throw new UnclearPattern(
      "it takes a port, for loopback, or an address such as 0.0.0.0 and a port",
      port?.toString(),
    );
  },
  whenBare: {},
};

const isLocalName = (name: string): boolean => name === "localhost" || name.endsWith(".localhost");

/** A connection about to be made. */
export class HostTarget implements Target<HostPattern> {
  /** Undefined if the guest gave an address. */
  readonly name: string | undefined;
  /** Empty until the name has been looked up. */
  readonly addresses: readonly bigint[];
  readonly text: string;

  /** `host` is normalised. */
  constructor(host: string, readonly port: number, resolved: readonly bigint[] = []) {
    const literal = parseAddress(host);
    this.name = literal === undefined ? host : undefined;
    this.addresses = (literal === undefined ? resolved : [literal]).map(destinationOf);
    this.text = joinHostPort(this.name ?? formatAddress(this.addresses[0]), port);
  }

  get note(): string | undefined {
    return this.addresses.every(isPublic)
      ? undefined
      : "a loopback, private or other special-purpose address has to be named";
  }

  /** A name needs a rule for names even before it is looked up, because a look-up can carry data out. */
  allowedBy(patterns: Iterable<HostPattern>): boolean {
    const onPort = [...patterns].filter(({ port }) => port === undefined || port === this.port);
    if (this.name !== undefined && onPort.some(({ name }) => name === this.name)) return true;
    const byWildcard = onPort.some(({ suffix }) => suffix !== undefined && (this.name ?? "").endsWith(suffix));
    if (this.name !== undefined && !byWildcard) return false;
    return this.addresses.every((address) =>
      (byWildcard && isPublic(address)) || onPort.some(({ block }) => block !== undefined && inBlock(address, block))
    );
  }

  deniedBy({ name, suffix, block, port }: HostPattern): boolean {
    if (port !== undefined && port !== this.port) return false;
    if (suffix !== undefined) return (this.name ?? "").endsWith(suffix);
    if (name !== undefined) return name === this.name || (isLocalName(name) && this.addresses.some(isLoopback));
    return this.addresses.some((address) =>
      inBlock(address, block!) || inBlock(tunnelledAddress(address) ?? address, block!)
    );
  }
}

/** A port about to be opened. */
export class ListenTarget implements Target<ListenPattern> {
  readonly text: string;

  constructor(readonly address: bigint, readonly port: number) {
    this.text = address === LOOPBACK_V4 ? String(port) : joinHostPort(formatAddress(address), port);
  }

  allowedBy(patterns: Iterable<ListenPattern>): boolean {
    return someOf(
      patterns,
      ({ address = LOOPBACK_V4, port = this.port }) =>
        port === this.port && (address === this.address || isUnspecified(address)),
    );
  }

  /** A denied port is denied on every address, and listening everywhere includes any denied address. */
  deniedBy({ address = this.address, port = this.port }: ListenPattern): boolean {
    return port === this.port && (address === this.address || isUnspecified(this.address));
  }
}
