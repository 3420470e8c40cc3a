"""Starts kernels in turn with jupyter_client, and prints one line of JSON for each start."""

import json
import sys
import time

import psutil
import zmq
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec

SETTLE_SECONDS = 2


def measure(argv):
    manager = KernelManager()
    manager._kernel_spec = KernelSpec(argv=argv, interrupt_mode="message")
    # By default a client tries to connect every 100 to 200 ms, which would hide the differences.
    manager.context.setsockopt(zmq.RECONNECT_IVL, 2)
    started = time.perf_counter()
    manager.start_kernel(stdout=sys.stderr)
    client = manager.client(context=manager.context)
    try:
        client.start_channels(hb=False)
        client.kernel_info(reply=True, timeout=60)
        ready = time.perf_counter()
        reply = client.execute("1 + 1", reply=True, timeout=60)
        first_cell = time.perf_counter()
        assert reply["content"]["status"] == "ok", reply["content"]
        time.sleep(SETTLE_SECONDS)
        process = psutil.Process(manager.provisioner.pid)
        family = [process, *process.children(recursive=True)]
        return {
            "readyMs": (ready - started) * 1000,
            "firstCellMs": (first_cell - started) * 1000,
            "idleBytes": sum(member.memory_info().rss for member in family),
        }
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


kernels, rounds = json.loads(sys.argv[1]), int(sys.argv[2])
for _ in range(rounds):
    for name, argv in kernels.items():
        print(json.dumps({"name": name, **measure(argv)}), flush=True)
