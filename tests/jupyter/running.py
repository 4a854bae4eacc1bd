"""What the tests of a running kernel share."""

import unittest

import zmq
from jupyter_client import KernelManager

WAIT = 60
ENDLESS = 'print("started"); while true { n = 2 }'


class WithKernel(unittest.TestCase):
    """Each test has a kernel of its own, and a client of it."""

    def setUp(self):
        self.start(ip="127.0.0.1")

    def start(self, **settings):
        self.manager = KernelManager(kernel_name="isocalc", **settings)
        self.manager.start_kernel()
        self.addCleanup(self.manager.shutdown_kernel, now=True)
        self.client = self.manager.client()
        self.client.start_channels()
        self.addCleanup(self.client.stop_channels)
        self.client.wait_for_ready(WAIT)

    def run_cell(self, code, **options):
        """The reply, and the outputs as pairs of a kind and a content."""
        seen = []
        reply = self.client.execute_interactive(code, timeout=WAIT, output_hook=seen.append, **options)
        outputs = [(m["msg_type"], m["content"]) for m in seen if m["msg_type"] not in ("status", "execute_input")]
        return reply["content"], outputs

    def value(self, code):
        return self.run_cell(code)[1][-1][1]["data"]

    def until(self, kind):
        while (message := self.client.get_iopub_msg(timeout=WAIT))["msg_type"] != kind:
            pass
        return message["content"]

    def connect(self, kind, port, **options):
        peer = zmq.Context.instance().socket(kind)
        for name, value in {"linger": 0, "rcvtimeo": 1000 * WAIT, **options}.items():
            setattr(peer, name, value)
        peer.connect(f"tcp://127.0.0.1:{port}")
        self.addCleanup(peer.close)
        return peer
