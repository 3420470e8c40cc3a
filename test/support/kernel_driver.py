"""Starts the kernel with jupyter_client, and relays its messages as lines of JSON."""

import asyncio
import base64
import json
import sys

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.session import Session


def emit(**fields):
    print(json.dumps(fields, default=str), flush=True)


async def relay(name, channel):
    while True:
        _, frames = channel.session.feed_identities(await channel.socket.recv_multipart())
        message = channel.session.deserialize(frames)
        emit(
            channel=name,
            type=message["msg_type"],
            parent=message["parent_header"].get("msg_id"),
            content=message["content"],
            metadata=message["metadata"],
            buffers=[base64.b64encode(buffer).decode() for buffer in message["buffers"]],
        )


async def send(client, command):
    session = Session(key=command["key"].encode()) if "key" in command else client.session
    message = session.msg(command["type"], command["content"], metadata=command.get("metadata"))
    message["header"]["msg_id"] = command["id"]
    socket = getattr(client, command["channel"] + "_channel").socket
    buffers = [base64.b64decode(buffer) for buffer in command["buffers"]]
    # Session.send goes past the async socket, whose reader can then miss a message.
    await socket.send_multipart(session.serialize(message) + buffers)


async def main(folder, *argv):
    manager = AsyncKernelManager()
    manager._kernel_spec = KernelSpec(argv=list(argv), interrupt_mode="message")
    await manager.start_kernel(cwd=folder, stdout=sys.stderr)
    client = manager.client()
    client.start_channels()
    try:
        await client.wait_for_ready(30)
        names = ["shell", "iopub", "stdin", "control"]
        relays = [asyncio.create_task(relay(n, getattr(client, n + "_channel"))) for n in names]
        emit(pid=manager.provisioner.pid)
        while line := await asyncio.to_thread(sys.stdin.buffer.readline):
            command = json.loads(line)
            if command.get("action") == "restart":
                await manager.restart_kernel()
                emit(pid=manager.provisioner.pid)
            elif command.get("action") == "probe":
                emit(beating=client.hb_channel.is_beating(), exitCode=await manager.provisioner.poll())
            else:
                await send(client, command)
        for task in relays:
            task.cancel()
    finally:
        client.stop_channels()
        await manager.shutdown_kernel()


asyncio.run(main(*sys.argv[1:]))
