// The address rules as a pure function. Nothing here looks up a name or opens a socket.
import { test } from "node:test";
import { authorizedListener } from "../../lib/effects/listen.ts";
import { permits, Scope } from "../../lib/sandbox/gate.ts";
import { formatAddress, normaliseHost, parseAddress } from "../../lib/sandbox/patterns/addresses.ts";
import { hostOfUrl, HostTarget } from "../../lib/sandbox/patterns/hosts.ts";
import { IrisError } from "../../mod.ts";
import { assertEquals, assertThrows } from "../support/assert.ts";
import { sandboxWith } from "./direct.ts";

const rules = (patterns) => patterns.map((pattern) => pattern === "" ? "HttpGet" : `HttpGet "${pattern}"`);

/** A use is a host, then optionally a port, then the addresses that the host is supposed to have. */
function check({ allow, deny = [], narrowed, reaches = [], refuses = [] }) {
  const call = sandboxWith(rules(allow), rules(deny), narrowed && { allow: rules(narrowed) }).begin();
  const isAllowed = (use) => {
    const [host, port = 443, ...resolved] = use.split(" ");
    const addresses = resolved.map((address) => parseAddress(normaliseHost(address)));
    return permits(call, Scope.UNRESTRICTED, "HttpGet", new HostTarget(normaliseHost(host), Number(port), addresses));
  };
  assertEquals([...reaches, ...refuses].filter(isAllowed), reaches);
}

const LOOPBACK_SPELLINGS = "127.0.0.1 127.1 2130706433 0x7f.0.0.1 0177.0.0.1 127.0.0.1. １２７.0.0.1 0.0.0.0 0 " +
  "[::ffff:127.0.0.1] ::ffff:7f00:1 0:0:0:0:0:ffff:7f00:0001 64:ff9b::7f00:1 2002:7f00:1::";
const INTERNAL = `${LOOPBACK_SPELLINGS} 127.255.0.9 10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1 ` +
  "100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 ::1 :: fe80::1 fc00::1 fd12::1 ff02::1 ::10.0.0.1 2001:0:1::1";
const PUBLIC = "203.0.114.7 172.15.255.255 172.32.0.0 100.128.0.0 2001:db9::1 ::ffff:203.0.114.7 64:ff9b::203.0.114.7";

test("a wildcard reaches public addresses only, whether they are written or looked up", () => {
  for (const wildcard of ["", "*", "*:443"]) {
    check({ allow: [wildcard], reaches: PUBLIC.split(" "), refuses: INTERNAL.split(" ") });
  }
  const lookedUp = (addresses) => addresses.split(" ").map((address) => `a.example.com 443 ${address}`);
  for (const wildcard of ["*", "*.example.com"]) {
    const refuses = [...lookedUp(INTERNAL), "a.example.com 443 203.0.114.7 10.0.0.1"];
    check({ allow: [wildcard], reaches: lookedUp(PUBLIC), refuses });
  }
});

test("a wildcard stops at the edges of the special-purpose blocks", () => {
  const refuses = "192.0.2.0 192.0.2.255 192.88.99.2 198.51.100.0 198.51.100.255 203.0.113.0 203.0.113.255 " +
    "::ffff:192.0.2.1 64:ff9b::198.51.100.1 2002:cb00:7101:: 64:ff9b:1::1 100::1 5f00::1 2001:db8:: " +
    "2001:db8:ffff::1 3fff:: 3fff:fff::1 2001:1:: 2001:1::4 2001:2::1 2001:4:113::1 2001:10::1 2001:40::1 2001:1ff::1";
  const reaches = "192.0.1.255 192.0.3.0 198.51.99.255 198.51.101.0 203.0.112.255 203.0.114.0 2001:db7:ffff::1 " +
    "3fff:1000:: 2001:1::1 2001:1::2 2001:1::3 2001:3::1 2001:4:112::1 2001:20::1 2001:3f::1 2001:200::";
  check({ allow: ["*"], reaches: reaches.split(" "), refuses: refuses.split(" ") });
  check({ allow: ["192.0.2.0/24", "2001:db8::1"], reaches: ["192.0.2.1", "2001:db8::1"] });
});

test("an internal address is reached when it is named", () => {
  check({ allow: ["db.internal"], reaches: ["db.internal 443 10.0.0.5"], refuses: ["10.0.0.5"] });
  check({ allow: ["[::1]:80", "::2"], reaches: ["::1 80", "::2"], refuses: ["::1 81", "127.0.0.1 80"] });
  check({
    allow: ["*.corp.example", "10.0.0.0/8:443"],
    reaches: ["a.corp.example 443 10.9.9.9", "10.0.0.1"],
    refuses: ["a.corp.example 80 10.9.9.9", "a.corp.example 443 192.168.0.1", "other.example 443 10.9.9.9", "11.0.0.1"],
  });
});

test("an address rule lets no name be looked up", () => {
  check({ allow: ["127.0.0.1", "0.0.0.0/0"], refuses: ["secret.example.com"] });
});

test("names match whole labels, in any case, script or final dot", () => {
  check({
    allow: ["*.Example.com", "bücher.example"],
    reaches: ["a.example.com", "A.B.EXAMPLE.COM.", "xn--bcher-kva.example", "BÜCHER.example"],
    refuses: ["example.com", "notexample.com", "a.example.com.evil.example", "a.bücher.example", "203.0.114.7"],
  });
});

test("only the granted port matches, default ports included", () => {
  check({ allow: ["example.com:443"], reaches: ["example.com 443"], refuses: ["example.com 80", "example.com 4430"] });
  const urls = ["https://example.com/", "http://example.com/", "http://example.com:443/", "https://[::1]/"];
  assertEquals(urls.map((url) => hostOfUrl(new URL(url))), [
    "example.com:443",
    "example.com:80",
    "example.com:443",
    "[::1]:443",
  ]);
});

test("a deny covers every name for its address, and beats an exact allow", () => {
  const allow = ["0.0.0.0/0", "::/0", "*", "localhost", "alias.example"];
  const refuses = [...LOOPBACK_SPELLINGS.split(" "), "localhost 443 ::1 127.0.0.1", "alias.example 443 127.0.0.1"];
  check({ allow, deny: ["127.0.0.1"], reaches: ["127.0.0.2"], refuses });
  check({ allow, deny: ["localhost"], refuses: ["LOCALHOST.", "127.0.0.2", "::1", "::", "alias.example 1 127.0.0.1"] });
  check({ allow: ["a.example.com"], deny: ["*.example.com"], refuses: ["a.example.com"] });
  check({ allow, deny: ["*:25"], reaches: ["10.0.0.1 26"], refuses: ["10.0.0.1 25", "alias.example 25"] });
  check({ allow, deny: [""], refuses: ["10.0.0.1", "alias.example"] });
});

test("a bare name in a narrower manifest keeps what the host named, and a wildcard there does not", () => {
  const allow = ["*", "127.0.0.1:80"];
  check({ allow, narrowed: [""], reaches: ["127.0.0.1 80"], refuses: ["127.0.0.1 81"] });
  check({ allow, narrowed: ["*"], reaches: ["203.0.114.7"], refuses: ["127.0.0.1 80"] });
  check({ allow: ["*"], narrowed: ["10.0.0.1"], refuses: ["10.0.0.1"] });
});

test("what is not a host is refused", () => {
  const malformed = ["", "a b", "a/b", "a@b", "a:80", "a..b", "1.2.3.4.5", "256.0.0.1", "fe80::1%eth0", "a\\b", "a\0"];
  assertEquals(malformed.filter((host) => normaliseHost(host) !== undefined), []);
});

test("a listener binds loopback unless the host's grant names another address", () => {
  const listen = (patterns) => patterns.map((pattern) => pattern === "" ? "TcpListen" : `TcpListen "${pattern}"`);
  const bound = (allow, deny = [], narrowed?) => {
    const call = sandboxWith(listen(allow), listen(deny), narrowed && { allow: listen(narrowed) }).begin();
    return formatAddress(authorizedListener(call, Scope.UNRESTRICTED, 8080).address);
  };
  for (const pattern of ["", "8080", "*", "localhost:8080"]) assertEquals(bound([pattern]), "127.0.0.1");
  assertEquals(bound(["0.0.0.0:8080"]), "0.0.0.0");
  assertEquals(bound(["[::1]"]), "::1");
  assertEquals(bound(["0.0.0.0:9090", "8080"]), "127.0.0.1");
  assertEquals(bound(["0.0.0.0"], ["0.0.0.0"]), "127.0.0.1");
  assertEquals(bound(["0.0.0.0"], [], ["8080"]), "127.0.0.1");
  assertEquals(bound([""], [], ["0.0.0.0:8080"]), "127.0.0.1");
  assertThrows(() => bound(["9090"]), IrisError, 'add `TcpListen "8080"`');
  assertThrows(() => bound(["0.0.0.0"], ["8080"]), IrisError, "is denied");
});
