// All that is kept in Redis beside BullMQ's own data: sources, replies, and what a job has come to.
//
// The last is in further fields of the job's own hash, so it lasts exactly as long as the job. A server writes there,
// and replies, only while it holds the job's lock.
import { onNextTurn } from "../../platform/event-loop.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Bundle } from "./bundle.ts";
import type { Notice, Outcome } from "./format.ts";
import type { IoRedis } from "./libraries.ts";

/** A source that has gone is asked for again. */
const SOURCE_MS = 600_000;
/** Only the replies to a front that has died stay this long. */
const REPLIES_MS = 60_000;
const MOST_ENTRIES_AT_ONCE = 200;
const MOST_REPLIES_IN_ENTRY = 100;

/** `over` means that the job has had its answer, or that its front has withdrawn it. */
export type Standing = "held" | "over" | "lost";

/** A server's claim on a job. */
export interface Claim {
  readonly id: string;
  readonly token: string;
  readonly lockMs: number;
}

/** What earlier servers have left. */
export interface Kept {
  readonly isOver: boolean;
  readonly log: string;
  readonly parts: number;
  /** What the call had at the end of that log, and could not take along. */
  readonly ties: readonly string[];
  /** How many servers have gone on with it after another died. */
  readonly rescues: number;
  readonly deadline: number | undefined;
}

const STANDING = `
local function standing(job, token, ms)
  if redis.call("GET", job .. ":lock") ~= token then return "lost" end
  redis.call("PEXPIRE", job .. ":lock", ms)
  return redis.call("HEXISTS", job, "iris.over") == 1 and "over" or "held"
end`;

const SCRIPTS = {
  /** Keys: jobs. Arguments: the lock's time, and a token for each. */
  irisStandings: `${STANDING}
    local all = {}
    for index, job in ipairs(KEYS) do all[index] = standing(job, ARGV[index + 1], ARGV[1]) end
    return all`,
  /** Keys: a job, and a stream if there is a reply. Arguments: the token, the lock's time, a field, its value, the reply. */
  irisWrite: `${STANDING}
    local found = standing(KEYS[1], ARGV[1], ARGV[2])
    if found == "lost" then return found end
    if ARGV[3] ~= "" then redis.call("HSET", KEYS[1], ARGV[3], ARGV[4]) end
    if KEYS[2] then
      redis.call("XADD", KEYS[2], "*", "reply", ARGV[5])
      redis.call("PEXPIRE", KEYS[2], ${REPLIES_MS})
    end
    return found`,
  /** Keys: a stream, and jobs. Arguments: a token and a reply for each job. */
  irisFinish: `
    local fields = {}
    for index = 2, #KEYS do
      if redis.call("GET", KEYS[index] .. ":lock") == ARGV[2 * index - 3] then
        redis.call("HSET", KEYS[index], "iris.over", "1")
        table.insert(fields, "reply")
        table.insert(fields, ARGV[2 * index - 2])
      end
    end
    if #fields == 0 then return end
    redis.call("XADD", KEYS[1], "*", unpack(fields))
    redis.call("PEXPIRE", KEYS[1], "${REPLIES_MS}")`,
  irisWithdraw: `
    if redis.call("EXISTS", KEYS[1]) == 0 then return "gone" end
    redis.call("HSET", KEYS[1], "iris.over", 1)
    return redis.call("HEXISTS", KEYS[1], "processedOn") == 1 and "begun" or "waiting"`,
  /** Keys: a stream, and jobs. While the stream has replies, a job that has gone may only have finished. */
  irisMissing: `
    local missing = {}
    if redis.call("XLEN", KEYS[1]) > 0 then return missing end
    for index = 2, #KEYS do
      if redis.call("EXISTS", KEYS[index]) == 0 then table.insert(missing, index - 2) end
    end
    return missing`,
};

interface Ending {
  readonly claim: Claim;
  readonly text: string;
}

type Script = (keyCount: number, keysAndArguments: readonly (string | number)[]) => Promise<unknown>;

export class Shelf {
  readonly #prefix: string;
  /** By front, the outcomes that wait for the end of this turn. */
  readonly #endings = new Map<string, Ending[]>();
  #finishing: Promise<void> | undefined;

  constructor(private readonly client: IoRedis.Redis, queue: string) {
    this.#prefix = `bull:${queue}:`;
    for (const [name, lua] of Object.entries(SCRIPTS)) client.defineCommand(name, { lua });
  }

  /** Sends it only if Redis lacks it. */
  async offerSource({ hash, text }: Bundle): Promise<void> {
    const key = this.#sourceKey(hash);
    if (await this.client.pexpire(key, SOURCE_MS) === 0) await this.client.set(key, text, "PX", SOURCE_MS);
  }

  readSource(hash: string): Promise<string | null> {
    return this.client.get(this.#sourceKey(hash));
  }

  async dropSource(hash: string): Promise<void> {
    await this.client.del(this.#sourceKey(hash));
  }

  standings(claims: readonly Claim[]): Promise<Standing[]> {
    const jobs = claims.map(({ id }) => this.#prefix + id);
    return this.#run("irisStandings", jobs, [claims[0].lockMs, ...claims.map(({ token }) => token)]);
  }

  async readKept({ id }: Claim): Promise<Kept> {
    const fields: Record<string, string | undefined> = await this.client.hgetall(this.#prefix + id);
    const kept = { log: "", parts: 0, ties: [] };
    for (let part; (part = fields[`iris.log.${kept.parts}`]) !== undefined; kept.parts++) {
      const end = part.indexOf("\n");
      kept.ties = JSON.parse(part.slice(0, end));
      kept.log += part.slice(end + 1);
    }
    const deadline = fields["iris.deadline"] === undefined ? undefined : Number(fields["iris.deadline"]);
    return { ...kept, isOver: "iris.over" in fields, rescues: Number(fields["iris.rescues"] ?? 0), deadline };
  }

  /** Parts are numbered, so that a command which is repeated after a lost connection does no harm. */
  keepLog(claim: Claim, part: number, lines: string, ties: readonly string[]): Promise<Standing> {
    return this.#write(claim, `iris.log.${part}`, `${JSON.stringify(ties)}\n${lines}`);
  }

  keepRescues(claim: Claim, rescues: number): Promise<Standing> {
    return this.#write(claim, "iris.rescues", rescues);
  }

  /** Tells the front, and keeps what a later server must know of that. */
  tell(claim: Claim, front: string, notice: Notice): Promise<Standing> {
    const told = { stream: this.#repliesKey(front), text: JSON.stringify({ id: claim.id, ...notice }) };
    if ("lacks" in notice) return this.#write(claim, "", "", told);
    return this.#write(claim, "iris.deadline", notice.deadline ?? Infinity, told);
  }

  /** Replies for all the jobs that end in one turn together. Resolves once later commands are sure to come after. */
  finish(claim: Claim, front: string, outcome: Outcome): Promise<void> {
    getOrCreate(this.#endings, front, () => []).push({ claim, text: JSON.stringify({ id: claim.id, ...outcome }) });
    return this.#finishing ??= new Promise<void>(onNextTurn).then(() => {
      for (const [front, endings] of this.#endings) {
        while (endings.length > 0) this.#sendEndings(front, endings.splice(0, MOST_REPLIES_IN_ENTRY));
      }
      this.#endings.clear();
      this.#finishing = undefined;
    });
  }

  /** Waits for replies. They stay until they are dropped, so none is lost with a connection. */
  async readReplies(front: string, waitMs: number): Promise<{ entries: string[]; texts: string[] }> {
    const key = this.#repliesKey(front);
    const streams = await this.client.xread("COUNT", MOST_ENTRIES_AT_ONCE, "BLOCK", waitMs, "STREAMS", key, "0");
    const entries = (streams?.[0][1] ?? []) as [string, string[]][];
    const texts = entries.flatMap(([, fields]) => fields.filter((_, index) => index % 2 === 1));
    return { entries: entries.map(([entry]) => entry), texts };
  }

  /** With no `entries`, all of them. */
  async dropReplies(front: string, entries?: string[]): Promise<void> {
    const key = this.#repliesKey(front);
    await (entries === undefined ? this.client.del(key) : this.client.xdel(key, ...entries));
  }

  /** After this, no server goes on with the job. Tells how far it had come. */
  withdraw(id: string): Promise<"waiting" | "begun" | "gone"> {
    return this.#run("irisWithdraw", [this.#prefix + id], []);
  }

  /** Those of the jobs that have gone with no reply. */
  async missing(front: string, ids: readonly string[]): Promise<string[]> {
    const keys = [this.#repliesKey(front), ...ids.map((id) => this.#prefix + id)];
    return (await this.#run<number[]>("irisMissing", keys, [])).map((index) => ids[index]);
  }

  /** If Redis refuses them, the front finds that the jobs have gone. */
  #sendEndings(front: string, endings: readonly Ending[]): void {
    const keys = [this.#repliesKey(front), ...endings.map(({ claim }) => this.#prefix + claim.id)];
    this.#run("irisFinish", keys, endings.flatMap(({ claim, text }) => [claim.token, text])).catch(() => {});
  }

  /** Has the commands of this turn, BullMQ's too, leave in one write. A write costs more than a small call does. */
  #gather(): void {
    const { stream } = this.client;
    if (stream === undefined || stream.writableCorked > 0) return;
    stream.cork();
    onNextTurn(() => stream.uncork());
  }

  #sourceKey(hash: string): string {
    return `${this.#prefix}iris:source:${hash}`;
  }

  #repliesKey(front: string): string {
    return `${this.#prefix}iris:replies:${front}`;
  }

  #write(
    claim: Claim,
    field: string,
    value: string | number,
    told?: { stream: string; text: string },
  ): Promise<Standing> {
    const job = this.#prefix + claim.id;
    const args = [claim.token, claim.lockMs, field, value, told?.text ?? ""];
    return this.#run("irisWrite", told === undefined ? [job] : [job, told.stream], args);
  }

  #run<Result>(
    name: keyof typeof SCRIPTS,
    keys: readonly string[],
    args: readonly (string | number)[],
  ): Promise<Result> {
    this.#gather();
    const scripts = this.client as unknown as Record<typeof name, Script>;
    return scripts[name](keys.length, [...keys, ...args]) as Promise<Result>;
  }
}
