"""Clients that read slowly or not at all, and clients with heartbeats."""

import json
import socket

import psutil
import zmq
from running import ENDLESS, WAIT, WithKernel

GREETING = b"\xff" + bytes(8) + b"\x7f\x03\x01NULL" + bytes(48)

# 200 lines of a megabyte, each after its number.
FLOOD = 's = "x"; for i in 1..20 { s = s + s }; for i in 1..200 { print(i, s) }'


def command(body):
    return bytes([4, len(body)]) + body


class Peers(WithKernel):
    def greeted(self, port):
        """A bare connection, past the handshake."""
        with socket.create_connection(("127.0.0.1", port), timeout=WAIT) as connection:
            stream = connection.makefile("rwb")
        self.addCleanup(stream.close)
        stream.write(GREETING + command(b"\x05READY"))
        stream.flush()
        stream.read(64)
        stream.read(stream.read(2)[1])
        return stream

    def stalled(self, kind, port):
        return self.connect(kind, port, rcvhwm=1, rcvbuf=4096)

    def subscribe(self):
        """A subscriber that is known to be served, and that then reads only when it is asked."""
        peer = self.stalled(zmq.SUB, self.manager.iopub_port)
        peer.subscribe(b"")
        while not peer.poll(10):
            self.client.kernel_info(reply=True, timeout=WAIT)
        return peer

    def test_a_subscriber_that_does_not_read_loses_only_its_oldest_output(self):
        peer = self.subscribe()
        self.client.iopub_channel.close()
        request = self.client.execute(FLOOD, reply=True, timeout=WAIT)["parent_header"]["msg_id"]
        self.assertLess(psutil.Process(self.manager.provisioner.pid).memory_info().rss, 150 << 20)
        numbers, content, parent = [], {}, {}
        while (parent.get("msg_id"), content.get("execution_state")) != (request, "idle"):
            *_, parent, _, content = (json.loads(frame) for frame in peer.recv_multipart()[3:])
            numbers += [int(line.split()[0]) for line in content.get("text", "").splitlines()]
        self.assertEqual((numbers, numbers[-25:]), (sorted(set(numbers)), list(range(176, 201))))
        self.assertLess(len(numbers), 200)

    def test_a_stalled_subscriber_costs_the_others_nothing(self):
        self.subscribe()
        outputs = self.run_cell(FLOOD.replace("200", "25"))[1]
        lines = "".join(content.get("text", "") for _, content in outputs).splitlines()
        self.assertEqual([int(line.split()[0]) for line in lines], list(range(1, 26)))
        self.assertEqual(self.client.shutdown(reply=True, timeout=WAIT)["content"]["status"], "ok")
        self.assertEqual(self.manager.provisioner.process.wait(WAIT), 0)

    def test_unread_replies_wait_for_their_peer_and_hold_up_no_other(self):
        session = self.client.session
        for port in [self.manager.shell_port, self.manager.control_port]:
            peer = self.stalled(zmq.DEALER, port)
            # A reply repeats the route of its request, which makes these too long for the buffers of the system.
            for _ in range(20):
                last = session.send(peer, "kernel_info_request", {}, ident=bytes(1 << 20))["header"]
            while self.client.get_iopub_msg(timeout=WAIT)["parent_header"].get("msg_id") != last["msg_id"]:
                pass
            self.assertEqual(self.value("1 + 1")["text/plain"], "2")
            self.assertEqual([json.loads(peer.recv_multipart()[-1])["status"] for _ in range(20)], ["ok"] * 20)

    def test_every_socket_answers_a_ping_with_its_context(self):
        self.client.execute(ENDLESS)
        self.until("stream")
        for port in self.manager.ports:
            stream = self.greeted(port)
            for context in [b"", b"abc", bytes(range(16)), bytes(range(40))]:
                stream.write(command(b"\x04PING") + command(b"\x04PING\x00\x0a" + context))
                stream.flush()
                pong = command(b"\x04PONG" + context[:16])
                self.assertEqual(stream.read(len(pong)), pong)

    def test_a_client_with_heartbeats_gets_its_reply(self):
        peer = self.connect(zmq.DEALER, self.manager.shell_port, heartbeat_ivl=100, heartbeat_timeout=2000)
        self.client.session.send(peer, "execute_request", {"code": ENDLESS})
        # The progress bar is drawn at most every 0.3 s, so these outlast the timeout.
        for _ in range(8):
            self.until("update_display_data")
        self.manager.interrupt_kernel()
        self.assertEqual(json.loads(peer.recv_multipart()[-1])["ename"], "Interrupted")
