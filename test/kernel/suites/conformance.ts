import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { kernelSpec } from "../../../kernel/spec.js";
import { emptyJupyterEnv, pythonPath } from "../../support/python.js";
import { cliPath, scratchFolder } from "../../support/scratch.js";
import { testedNode, writeFiles } from "../fixture.js";

test("jupyter_kernel_test passes, with no check skipped", { timeout: 120_000 }, async () => {
  const env = emptyJupyterEnv();
  const spec = kernelSpec(cliPath);
  spec.argv[0] = testedNode();
  writeFiles(env.JUPYTER_DATA_DIR as string, {
    "kernels/cellwire/kernel.json": JSON.stringify(spec),
  });
  const script = fileURLToPath(new URL("../conformance.py", import.meta.url));
  const { stderr } = await promisify(execFile)(pythonPath(), [script], {
    env,
    cwd: scratchFolder(),
  });
  expect(stderr).toMatch(/^Ran 13 tests .*\n\nOK$/m);
});
