import { clip, IrisError, messageOf } from "../sandbox/errors.ts";

const REASONS: ReadonlyMap<unknown, string> = new Map(Object.entries({
  EACCES: "the system denies the host access",
  EADDRINUSE: "the port is in use; choose another",
  EADDRNOTAVAIL: "this machine has no such address",
  EAI_AGAIN: "the name could not be looked up just now",
  ECONNREFUSED: "the connection was refused; check that the server is running",
  ECONNRESET: "the other side broke the connection",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EISDIR: "it is a folder",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "there is no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is not a folder",
  ENOTFOUND: "no host has that name",
  EPIPE: "the other side has closed the connection",
  ETIMEDOUT: "the connection timed out",
}));

export const codeOf = (thrown: unknown): unknown => (thrown as { code?: unknown } | null)?.code;

/** Guest text for a message. */
export const quoted = (text: string): string => JSON.stringify(clip(text, 200));

/** `action` completes "cannot …". The sandbox's own errors pass through. */
export function ioError(action: string, thrown: unknown): IrisError {
  if (thrown instanceof IrisError) return thrown;
  const reason = REASONS.get(codeOf(thrown)) ?? clip(messageOf(thrown), 300);
  return new IrisError("IoError", `cannot ${action}: ${reason}`, thrown instanceof Error ? { cause: thrown } : {});
}

/** Runs `work`, and turns whatever the system throws into an IoError. */
export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw ioError(action, thrown);
  }
}

export function rethrowAs(action: string): (thrown: unknown) => never {
  return (thrown) => {
    throw ioError(action, thrown);
  };
}
