import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { findProgram } from "../../cli/programs.js";
import { comeAndGo } from "../support/crowd.js";

const DEBIAN = "/usr/lib/postgresql";

function postgresProgram(name: string) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  const path = [name, ...versions.map((version) => join(DEBIAN, version, "bin", name))]
    .map(findProgram)
    .find(Boolean);
  if (!path) throw new Error("This test needs PostgreSQL. Install it, or run .ci/run.");
  return path;
}

/** A new database server, which listens on a socket in its own folder. Returns that folder. */
async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "cellwire-postgres-"));
  // PostgreSQL refuses to run as root.
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  execFileSync(
    postgresProgram("initdb"),
    ["-D", "data", "-U", "test", "-A", "trust", "--no-sync"],
    options,
  );
  const server = spawn(
    postgresProgram("postgres"),
    ["-D", "data", "-k", folder, "-h", "", "-F"],
    options,
  );
  onTestFinished(async () => {
    server.kill("SIGQUIT");
    await once(server, "exit");
    rmSync(folder, { recursive: true });
  });
  let log = "";
  server.stderr.on("data", (text) => (log += text));
  await expect.poll(() => log).toContain("ready to accept connections");
  return folder;
}

test("200 visitors who leave in the middle of transactions lose no connection of pg", async () => {
  const { state, served } = await comeAndGo(
    `import pg from "pg";
    const pool = await cache("pool", async () => {
      const made = new pg.Pool({ user: "test", database: "postgres", max: 4, idleTimeoutMillis: 0 });
      await made.query("create table orders (id int)");
      return made;
    });
    async function use() {
      const db = await pool.connect();
      try {
        await db.query("begin");
        for (const id of [1, 2]) await db.query("insert into orders select $1 from pg_sleep(0.001)", [id]);
      } finally { await db.query("rollback"); db.release() }
    }
    async function state() {
      const held = pool.totalCount - pool.idleCount + pool.waitingCount;
      const { rows: [row] } = await pool.query(\`select (select count(*)::int from orders) as orders,
        (select count(*)::int from pg_stat_activity where state like 'idle in trans%') as "inTransaction"\`);
      return { held, open: pool.totalCount, ...row };
    }`,
    { PGHOST: await startPostgres() },
  );
  await expect
    .poll(state)
    .toMatchObject({ staying: 0, unfinished: 0, held: 0, open: 4, orders: 0, inTransaction: 0 });
  expect((await state()).afterLeaving).toBeGreaterThan(200);
  expect(served.log()).not.toContain("Error");
});
