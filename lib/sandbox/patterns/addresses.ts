// IP addresses as 128-bit numbers. IPv4 lives at ::ffff:0:0/96, so its two spellings are one address.

export interface Block {
  readonly address: bigint;
  /** How many leading bits are fixed, out of 128. */
  readonly bits: number;
}

const IPV4_BASE = 0xffffn << 32n;
const IPV4_MASK = 0xffffffffn;

export const LOOPBACK_V4: bigint = IPV4_BASE | 0x7f000001n;

/** One spelling of a host: lower case, punycode, no final dot, and `0x7f.1` as `127.0.0.1`. Undefined if invalid. */
export function normaliseHost(host: string): string | undefined {
  if (host.length > 255 || /[\s/\\?#@%]/.test(host)) return undefined;
  const bare = host.replace(/^\[(.*)\]$/, "$1");
  const name = URL.parse(`http://${bare.includes(":") ? `[${bare}]` : bare}/`)?.hostname;
  if (name === undefined) return undefined;
  if (name.startsWith("[")) return name.slice(1, -1);
  return /^([\w-]+\.)*[\w-]+\.?$/.test(name) ? name.replace(/\.$/, "") : undefined;
}

/** The address that a normalised host spells, or undefined if it is a name. */
export function parseAddress(host: string): bigint | undefined {
  if (/^\d+(\.\d+){3}$/.test(host)) {
    return IPV4_BASE | host.split(".").reduce((address, part) => address << 8n | BigInt(part), 0n);
  }
  if (!host.includes(":")) return undefined;
  const [head, tail = []] = host.split("::").map((half) => half === "" ? [] : half.split(":"));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups.reduce((address, group) => address << 16n | BigInt(`0x${group}`), 0n);
}

export const isIpv4 = (address: bigint): boolean => address >> 32n === 0xffffn;

export function formatAddress(address: bigint): string {
  if (isIpv4(address)) return [24n, 16n, 8n, 0n].map((shift) => address >> shift & 0xffn).join(".");
  return normaliseHost(address.toString(16).padStart(32, "0").match(/.{4}/g)!.join(":"))!;
}

export function inBlock(address: bigint, block: Block): boolean {
  return (address ^ block.address) >> BigInt(128 - block.bits) === 0n;
}

export const isUnspecified = (address: bigint): boolean => address === 0n || address === IPV4_BASE;

/** Where a connection really goes: systems take 0.0.0.0 and :: for this machine. */
export function destinationOf(address: bigint): bigint {
  if (!isUnspecified(address)) return address;
  return address === 0n ? 1n : LOOPBACK_V4;
}

export const isLoopback = (address: bigint): boolean =>
  address === 1n || inBlock(address, { address: LOOPBACK_V4, bits: 104 });

/** The IPv4 address that a NAT64 or 6to4 gateway would pass the connection on to. */
export function tunnelledAddress(address: bigint): bigint | undefined {
  if (address >> 32n === 0x64ff9bn << 64n) return IPV4_BASE | address & IPV4_MASK;
  return address >> 112n === 0x2002n ? IPV4_BASE | address >> 80n & IPV4_MASK : undefined;
}

/** What IANA's special-purpose registries do not call globally reachable, and a few that lead inwards all the same. */
const NOT_PUBLIC = [
  "0.0.0.0/8", // this network
  "10.0.0.0/8",
  "100.64.0.0/10", // carrier-grade NAT
  "127.0.0.0/8",
  "168.63.129.16/32", // Azure's platform services
  "169.254.0.0/16", // link-local, where clouds keep their metadata
  "172.16.0.0/12",
  "192.0.0.0/24", // protocol assignments, whose two anycast addresses reach the nearest gateway
  "192.0.2.0/24", // documentation
  "192.88.99.0/24", // 6to4 and 6a44 relays
  "192.168.0.0/16",
  "198.18.0.0/15",
  "198.51.100.0/24", // documentation
  "203.0.113.0/24", // documentation
  "224.0.0.0/3", // multicast, reserved and broadcast
  "2001::/23", // protocol assignments, such as Teredo
  "2001:db8::/32", // documentation
  "3fff::/20", // documentation
];

/** The parts of those blocks that are globally reachable. */
const PUBLIC_WITHIN = [
  "2001:1::1/128",
  "2001:1::2/128",
  "2001:1::3/128",
  "2001:3::/32",
  "2001:4:112::/48",
  "2001:20::/28",
  "2001:30::/28",
];

function parseBlock(text: string): Block {
  const [host, bits] = text.split("/");
  return { address: parseAddress(host)!, bits: Number(bits) + (host.includes(":") ? 0 : 96) };
}

let notPublic: Block[] | undefined;
let publicWithin: Block[] | undefined;

/** Whether a wildcard may reach it. */
export function isPublic(given: bigint): boolean {
  const address = tunnelledAddress(given) ?? given;
  // All public IPv6 addresses are in 2000::/3.
  if (!isIpv4(address) && address >> 125n !== 1n) return false;
  notPublic ??= NOT_PUBLIC.map(parseBlock);
  publicWithin ??= PUBLIC_WITHIN.map(parseBlock);
  const holdsIt = (block: Block): boolean => inBlock(address, block);
  return !notPublic.some(holdsIt) || publicWithin.some(holdsIt);
}
