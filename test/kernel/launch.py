"""Starts the installed kernel with the given options, and prints what a client finds."""

import json
import os
import sys

from jupyter_client import BlockingKernelClient, KernelManager

action, file = sys.argv[1:]


def answers(client, seconds):
    client.start_channels()
    # Once its handshake has been refused, a socket would wait for ever to send.
    client.shell_channel.socket.sndtimeo = int(seconds * 1000)
    try:
        client.kernel_info()
        return client.get_shell_msg(timeout=seconds)["content"]["status"] == "ok"
    except Exception:
        return False


def client_for(info):
    client = BlockingKernelClient()
    client.load_connection_info(info)
    return client


if action == "leave":
    manager = KernelManager(kernel_name="cellwire", connection_file=file)
    quiet = open(os.devnull, "w")
    manager.start_kernel(independent=True, stdout=quiet, stderr=quiet)
    assert answers(manager.client(), 30)
    print(manager.provisioner.pid, flush=True)
    os._exit(0)
elif action == "return":
    client = client_for(json.load(open(file)))
    client.start_channels()
    # Long enough for a kernel that watches its parent to notice.
    code = "await new Promise((done) => setTimeout(done, 1500))"
    print(client.execute(code, reply=True, timeout=30)["content"]["status"], flush=True)
    os._exit(0)
else:
    manager = KernelManager(kernel_name="cellwire", connection_file=file, transport_encryption="required")
    manager.start_kernel()
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(30)
    printed = []
    client.execute_interactive("console.log(6 * 7)", timeout=30, output_hook=lambda m: printed.append(m["content"].get("text", "")))
    keyless = {name: value for name, value in json.load(open(file)).items() if "curve" not in name}
    found = ["".join(printed), client.hb_channel.is_beating(), answers(client_for(keyless), 0.5)]
    manager.shutdown_kernel()
    print(json.dumps(found), flush=True)
    os._exit(0)
