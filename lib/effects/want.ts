export type LockMode = "read" | "write";

/** What one thread is waiting for. */
export interface Want {
  readonly thread: number;
  readonly kind: "message" | LockMode;
  readonly name: string;
}
