// As scheduler.iris, with the state changed in place.
const MAX_ATTEMPTS = 3;
const RETRY_PAUSE = 15;
const LOOKAHEAD = 4;
const TEAMS = ["search", "billing", "mobile", "research", "platform"];

const nextSeed = (seed) => seed * 48271 % 2147483647;
const between = (low, high, seed) => low + seed % (high - low + 1);
const precedes = (a, b) => a.key < b.key || (a.key === b.key && a.order < b.order);

function meld(a, b) {
  if (a === null) return b;
  if (b === null) return a;
  const [first, second] = precedes(a.entry, b.entry) ? [a, b] : [b, a];
  first.children.push(second);
  return first;
}

function meldPairs(heaps, end) {
  if (end < 2) return end === 0 ? null : heaps[0];
  return meld(meld(heaps[end - 1], heaps[end - 2]), meldPairs(heaps, end - 2));
}

class PairingHeap {
  root = null;

  insert(entry) {
    this.root = meld({ entry, children: [] }, this.root);
  }

  take() {
    const { entry, children } = this.root;
    this.root = meldPairs(children, children.length);
    return entry;
  }
}

function makeJobs(count, seed) {
  const jobs = [];
  let arrival = 0;
  for (let id = 0; id < count; id++) {
    arrival += seed % 4;
    const s1 = nextSeed(seed), s2 = nextSeed(s1), s3 = nextSeed(s2), s4 = nextSeed(s3), s5 = nextSeed(s4);
    const isLarge = s1 % 10 === 0;
    jobs.push({
      id,
      name: `job-${id}`,
      team: TEAMS[s2 % TEAMS.length],
      arrival,
      priority: between(0, 3, s3),
      cpus: isLarge ? between(6, 12, s4) : between(1, 4, s4),
      memory: isLarge ? between(16, 48, s5) : between(1, 12, s5),
      duration: between(5, 90, Math.floor(s1 / 7)),
      needs: id > 10 && s2 % 4 === 0 ? [id - 1 - s3 % 5, id - 6 - s4 % 5] : [],
    });
    seed = s5;
  }
  return jobs;
}

function makeMachine(id) {
  const cpus = id % 3 === 0 ? 16 : 8;
  return { id, cpus, freeCpus: cpus, freeMemory: cpus * 4, isUp: true, running: [], busy: 0 };
}

function bestMachine(job, machines) {
  let best = null;
  let least = Infinity;
  for (const machine of machines) {
    if (!machine.isUp || machine.freeCpus < job.cpus || machine.freeMemory < job.memory) continue;
    const slack = (machine.freeCpus - job.cpus) * 4 + machine.freeMemory - job.memory;
    if (slack < least) [best, least] = [machine, slack];
  }
  return best;
}

function release(job, machine, worked) {
  machine.freeCpus += job.cpus;
  machine.freeMemory += job.memory;
  machine.running = machine.running.filter((id) => id !== job.id);
  machine.busy += worked * job.cpus;
}

class Simulation {
  now = 0;
  counter = 0;
  events = new PairingHeap();
  queue = new PairingHeap();
  dependents = new Map();
  progress = new Map();
  finished = [];
  evictions = 0;
  retries = 0;

  constructor(jobs, machineCount, seed) {
    this.jobs = jobs;
    this.seed = seed;
    this.machines = Array.from({ length: machineCount }, (_, id) => makeMachine(id));
    for (const job of jobs) {
      for (const need of job.needs) {
        const { name } = jobs[need];
        if (this.dependents.has(name)) this.dependents.get(name).push(job.id);
        else this.dependents.set(name, [job.id]);
      }
      const missing = job.needs.length;
      this.progress.set(job.name, { status: "future", missing, attempts: 0, queuedAt: 0, waited: 0, machine: -1 });
      this.schedule(job.arrival, "arrive", job.id);
    }
  }

  schedule(time, kind, id, detail = 0) {
    this.events.insert({ key: time, order: this.counter++, item: { kind, id, detail } });
  }

  planOutages(horizon) {
    for (let n = 1; n < Math.floor(horizon / 200); n++) {
      this.schedule(n * 200, "down", n * 7 % this.machines.length, 30 + n % 5 * 10);
    }
  }

  enqueue(job) {
    const progress = this.progress.get(job.name);
    progress.status = "queued";
    progress.queuedAt = this.now;
    this.queue.insert({ key: job.priority, order: this.counter++, item: job });
  }

  start(job, machine) {
    const progress = this.progress.get(job.name);
    progress.status = "running";
    progress.attempts++;
    progress.waited += this.now - progress.queuedAt;
    progress.machine = machine.id;
    machine.freeCpus -= job.cpus;
    machine.freeMemory -= job.memory;
    machine.running.push(job.id);
    this.schedule(this.now + job.duration, "finish", job.id, progress.attempts);
  }

  dispatch() {
    const passed = [];
    while (this.queue.root !== null && passed.length < LOOKAHEAD) {
      const entry = this.queue.take();
      const machine = bestMachine(entry.item, this.machines);
      if (machine === null) passed.push(entry);
      else this.start(entry.item, machine);
    }
    for (const entry of passed) this.queue.insert(entry);
  }

  onArrive(job) {
    const progress = this.progress.get(job.name);
    if (progress.missing === 0) this.enqueue(job);
    else progress.status = "blocked";
  }

  conclude(job, outcome) {
    const progress = this.progress.get(job.name);
    progress.status = outcome;
    this.finished.push({
      name: job.name,
      team: job.team,
      priority: job.priority,
      outcome,
      waited: progress.waited,
      turnaround: this.now - job.arrival,
      cpuTime: job.cpus * job.duration * progress.attempts,
    });
    for (const id of this.dependents.get(job.name) ?? []) {
      const waiting = this.progress.get(this.jobs[id].name);
      if (--waiting.missing === 0 && waiting.status === "blocked") this.enqueue(this.jobs[id]);
    }
  }

  onFinish(job, attempt) {
    const progress = this.progress.get(job.name);
    if (progress.status !== "running" || progress.attempts !== attempt) return;
    this.seed = nextSeed(this.seed);
    release(job, this.machines[progress.machine], job.duration);
    if (this.seed % 12 !== 0) return this.conclude(job, "done");
    if (attempt >= MAX_ATTEMPTS) return this.conclude(job, "failed");
    this.retries++;
    progress.status = "paused";
    this.schedule(this.now + RETRY_PAUSE * attempt, "retry", job.id);
  }

  onDown(machine, length) {
    if (!machine.isUp) return;
    for (const id of machine.running) {
      release(this.jobs[id], machine, 0);
      this.evictions++;
      this.enqueue(this.jobs[id]);
    }
    machine.isUp = false;
    this.schedule(this.now + length, "up", machine.id);
  }

  handle({ kind, id, detail }) {
    switch (kind) {
      case "arrive":
        return this.onArrive(this.jobs[id]);
      case "finish":
        return this.onFinish(this.jobs[id], detail);
      case "retry":
        return this.enqueue(this.jobs[id]);
      case "down":
        return this.onDown(this.machines[id], detail);
      case "up":
        this.machines[id].isUp = true;
    }
  }

  run() {
    while (this.events.root !== null) {
      const { key, item } = this.events.take();
      this.now = key;
      this.handle(item);
      this.dispatch();
    }
  }
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

function summarise(values) {
  const sorted = values.sort((a, b) => a - b);
  const percentile = (percent) => sorted[Math.floor((sorted.length - 1) * percent / 100)];
  const mean = Math.floor(sum(sorted) / sorted.length);
  return { mean, median: percentile(50), p95: percentile(95), worst: percentile(100) };
}

const teamReport = ([team, results]) => ({
  team,
  jobs: results.length,
  failed: results.filter((r) => r.outcome === "failed").length,
  cpu_time: results.reduce((total, r) => total + r.cpuTime, 0),
  wait: summarise(results.map((r) => r.waited)),
  turnaround: summarise(results.map((r) => r.turnaround)),
});

const bucketOf = ({ waited }) =>
  waited === 0 ? "at once" : waited < 10 ? "under 10" : waited < 100 ? "under 100" : "longer";

function report({ now, finished: results, retries, evictions, machines }) {
  const waits = {};
  for (const result of results) {
    const bucket = bucketOf(result);
    waits[bucket] = (waits[bucket] ?? 0) + 1;
  }
  return {
    makespan: now,
    finished: results.length,
    retries,
    evictions,
    teams: [...Map.groupBy(results, (r) => r.team)].map(teamReport).sort((a, b) => a.team < b.team ? -1 : 1),
    priorities: [0, 1, 2, 3].map((priority) => ({
      priority,
      wait: summarise(results.filter((r) => r.priority === priority).map((r) => r.waited)),
    })),
    waits,
    slowest: results.toSorted((a, b) => b.turnaround - a.turnaround).slice(0, 5).map((r) => r.name),
    machines: machines.map((machine) => {
      const percent = Math.floor(machine.busy * 100 / (machine.cpus * now));
      return `machine ${machine.id}: ${"#".repeat(Math.floor(percent / 10))} ${percent}%`;
    }),
  };
}

export function main({ job_count, machine_count, seed }) {
  const jobs = makeJobs(job_count, seed);
  const simulation = new Simulation(jobs, machine_count, seed);
  simulation.planOutages(jobs.at(-1).arrival);
  simulation.run();
  return report(simulation);
}
