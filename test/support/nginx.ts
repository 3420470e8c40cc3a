import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "../../cli/programs.js";
import { startDaemon } from "./daemon.js";
import { scratchFolder } from "./scratch.js";

const BUFFERS = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];

/** Real nginx with `site` in its http block, and all its files in a scratch folder. */
export function startNginx(site: string, readyUrl: string) {
  const nginx = findProgram("nginx") ?? findProgram("/usr/sbin/nginx");
  if (!nginx) throw new Error("This test needs nginx. Install it, or run .ci/run.");
  const folder = scratchFolder("nginx");
  const buffers = BUFFERS.map((name) => `${name}_temp_path ${name};`).join(" ");
  const config = `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${buffers} include site.conf; }`;
  writeFileSync(join(folder, "site.conf"), site);
  writeFileSync(join(folder, "nginx.conf"), config);
  return startDaemon([nginx, "-p", folder, "-c", join(folder, "nginx.conf")], readyUrl);
}
