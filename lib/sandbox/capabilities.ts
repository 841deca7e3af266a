// Every capability, with the kind of pattern that narrows it.
import { HOSTS, LISTENERS } from "./patterns/hosts.ts";
import { NAMES, VARIABLES } from "./patterns/names.ts";
import { DATABASES, PATHS } from "./patterns/paths.ts";
import type { PatternKind } from "./patterns/pattern.ts";
import { LIBRARIES, PROGRAMS } from "./patterns/programs.ts";

export interface Capability {
  /** Undefined if it takes no pattern. */
  readonly patterns?: PatternKind<unknown>;
  /** The capabilities that bring this one with them, for the files and sockets that they reach. */
  readonly coveredBy?: readonly string[];
  /** Narrower ones. Its rules count as theirs too, and a deny of one of them also denies it. */
  readonly includes?: readonly string[];
}

const SOCKETS = ["TcpConnect", "TcpListen"];

export const CAPABILITIES: ReadonlyMap<string, Capability> = new Map(Object.entries<Capability>({
  Print: {},
  Log: {},
  ReadLine: {},
  Timestamp: {},
  ClockNs: {},
  Sleep: {},
  SleepMs: {},
  Random: {},
  RandomBytes: {},
  EnvGet: { patterns: VARIABLES },
  FileRead: { patterns: PATHS },
  FileWrite: { patterns: PATHS },
  FileOpen: { patterns: PATHS, coveredBy: ["FileRead", "FileWrite"] },
  FileReadBytes: { patterns: PATHS, coveredBy: ["FileRead"] },
  FileWriteBytes: { patterns: PATHS, coveredBy: ["FileWrite"] },
  FileClose: { patterns: PATHS, coveredBy: ["FileRead", "FileWrite"] },
  FileStat: { patterns: PATHS, coveredBy: ["FileRead"] },
  DirList: { patterns: PATHS, coveredBy: ["FileRead"] },
  HttpGet: { patterns: HOSTS },
  HttpPost: { patterns: HOSTS },
  HttpRequest: { patterns: HOSTS, includes: ["HttpGet", "HttpPost"] },
  TcpConnect: { patterns: HOSTS },
  TcpListen: { patterns: LISTENERS },
  TcpAccept: { coveredBy: ["TcpListen"] },
  TcpRead: { coveredBy: SOCKETS },
  TcpWrite: { coveredBy: SOCKETS },
  TcpClose: { coveredBy: SOCKETS },
  DbQuery: { patterns: DATABASES },
  DbExecute: { patterns: DATABASES },
  SendMessage: { patterns: NAMES },
  RecvMessage: { patterns: NAMES },
  ThreadSpawn: {},
  ThreadJoin: {},
  AtomicRead: { patterns: NAMES },
  AtomicWrite: { patterns: NAMES },
  AtomicSwap: { patterns: NAMES },
  AtomicAdd: { patterns: NAMES },
  RwLockRead: { patterns: NAMES },
  RwLockWrite: { patterns: NAMES },
  RwLockRelease: { patterns: NAMES },
  MmapExec: {},
  CallNative: {},
  FfiCall: { patterns: LIBRARIES },
  Exec: { patterns: PROGRAMS },
}));

/** The narrowest capability that grants an HTTP method, which is in upper case. */
export function capabilityOfMethod(method: string): string {
  if (method === "GET" || method === "HEAD") return "HttpGet";
  return method === "POST" ? "HttpPost" : "HttpRequest";
}
