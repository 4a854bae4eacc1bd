"""The kernel as a client on loopback sees it."""

import json
import socket
import tempfile
from pathlib import Path
from queue import Empty

import psutil
import zmq
from jupyter_client.session import Session
from running import ENDLESS, WAIT, WithKernel


class Kernel(WithKernel):
    def test_values_are_typeset_with_text_beside(self):
        self.assertEqual(self.value("x^2 + 1"), {"text/plain": "x^2 + 1", "text/latex": r"$\displaystyle x^{2} + 1$"})

    def test_a_formula_is_whole_where_its_text_is_shortened(self):
        data = self.value('load("demo"); rational_maps(isogeny(V))')
        self.assertEqual(("shortened" in data["text/plain"], data["text/latex"].count(r"\frac")), (True, 5))

    def test_strings_stay_text(self):
        for code in ['"$x$ <b>"', '[x, "$x$ <b>"]', 'record(a = ["$x$ <b>"])']:
            data = self.value(code)
            self.assertEqual(list(data), ["text/plain"])
            self.assertIn("$x$ <b>", data["text/plain"])

    def test_long_values_are_shortened(self):
        for code in ["2^100000", "[1..100000]", "(x + 1)^900", "string([1..100000])"]:
            data = self.value(code)
            self.assertLess(len(json.dumps(data)), 25000)
            self.assertIn("shortened", data["text/plain"])

    def test_an_error_keeps_its_span_and_help(self):
        reply, [(kind, error)] = self.run_cell("n = 1\nn + isogeni")
        report = "\n".join(error["traceback"])
        self.assertEqual((kind, reply["status"], reply["evalue"]), ("error", "error", "unknown name `isogeni`"))
        for part in ["<cell 1>:2:5", "^^^^^^^", "did you mean `isogeny`?"]:
            self.assertIn(part, report)

    def test_many_lines_come_whole_in_few_messages(self):
        outputs = [
            content["text"] for kind, content in self.run_cell("for i in 1..50000 { print(i) }")[1] if kind == "stream"
        ]
        self.assertEqual("".join(outputs), "".join(f"{i}\n" for i in range(1, 50001)))
        self.assertLess(len(outputs), 1000)

    def test_completion_and_inspection_count_characters(self):
        self.run_cell("φ1 = GF(7)")
        reply = self.client.complete('"😀"; φ + 1', 6, reply=True, timeout=WAIT)["content"]
        self.assertEqual((reply["matches"], reply["cursor_start"], reply["cursor_end"]), (["φ1"], 5, 6))
        for code, words in [("φ1", "integers modulo 7"), ("kernels(1, ", "kernels(J, l, after")]:
            self.assertIn(words, self.client.inspect(code, reply=True, timeout=WAIT)["content"]["data"]["text/plain"])
        self.assertFalse(self.client.inspect("nonesuch", reply=True, timeout=WAIT)["content"]["found"])

    def test_a_long_computation_streams_beats_shows_progress_and_is_undone(self):
        self.run_cell("n = 1")
        for interrupt in [self.manager.interrupt_kernel, lambda: self.manager.signal_kernel(2)]:
            self.client.execute(ENDLESS)
            self.client.execute("n = 3")
            self.assertEqual(self.until("stream")["text"], "started\n")
            self.assertIn("░", self.until("update_display_data")["data"]["text/plain"])
            heart = self.connect(zmq.REQ, self.manager.hb_port)
            heart.send(b"ping")
            self.assertEqual(heart.recv(), b"ping")
            interrupt()
            replies = [self.client.get_shell_msg(timeout=WAIT)["content"] for _ in range(2)]
            self.assertEqual((replies[0]["ename"], replies[1]["status"]), ("Interrupted", "aborted"))
            self.assertEqual(self.value("n")["text/plain"], "1")

    def test_silent_cells_and_expressions(self):
        reply, outputs = self.run_cell("n = 2; n", silent=True, user_expressions={"a": "n + 1", "b": "1/0"})
        values = reply["user_expressions"]
        self.assertEqual((outputs, reply["execution_count"]), ([], 0))
        self.assertEqual((values["a"]["data"]["text/plain"], values["b"]["status"]), ("3", "error"))

    def test_restart_forgets_and_shutdown_ends_a_computation(self):
        self.run_cell("n = 1")
        self.manager.restart_kernel()
        self.client.wait_for_ready(WAIT)
        self.assertEqual(self.run_cell("n")[0]["status"], "error")
        self.client.execute(ENDLESS)
        self.until("stream")
        self.assertEqual(self.client.shutdown(reply=True, timeout=WAIT)["content"], {"status": "ok", "restart": False})
        self.assertEqual(self.manager.provisioner.process.wait(WAIT), 0)

    def test_only_the_named_addresses_are_bound(self):
        sockets = psutil.Process(self.manager.provisioner.pid).net_connections("inet")
        bound = sorted(tuple(one.laddr) for one in sockets if one.status != psutil.CONN_ESTABLISHED)
        self.assertEqual(bound, sorted(("127.0.0.1", port) for port in self.manager.ports))

    def test_the_ipc_transport(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.start(transport="ipc", ip=str(Path(folder.name, "kernel")))
        self.assertEqual(self.value("1 + 1")["text/plain"], "2")

    def test_bad_signatures_repeats_and_malformed_messages_are_dropped(self):
        self.run_cell("n = 0")
        shell, session = self.connect(zmq.DEALER, self.manager.shell_port), self.client.session
        request = lambda signer: signer.serialize(signer.msg("execute_request", {"code": "n = n + 1"}))
        signed = lambda parts: [b"<IDS|MSG>", session.sign(parts), *parts]
        good = request(session)
        bad = [
            request(Session(key=b"other")),
            request(Session(key=b"")),
            good[:4],
            [b""],
            [b"<IDS|MSG>"],
            [b"\xff"] * 7,
        ]
        bad += [
            signed([header, b"{}", b"{}", b"{}"])
            for header in [b"{", b"[]", b"\xff", b"{}", b"[" * 100000, b'{"msg_type": 3}']
        ]
        for frames in [*bad, good, good]:
            shell.send_multipart(frames)
        session.send(shell, "execute_request", {"code": 3, "stop_on_error": False})
        session.send(shell, "complete_request", {"code": "é", "cursor_pos": 99})
        statuses = [json.loads(shell.recv_multipart()[-1])["status"] for _ in range(3)]
        self.assertEqual(statuses, ["ok", "error", "ok"])
        Session(key=b"other").send(self.connect(zmq.DEALER, self.manager.control_port), "shutdown_request", {})
        with self.assertRaises(Empty):
            self.client.get_control_msg(timeout=0.2)
        self.assertEqual(self.value("n")["text/plain"], "1")

    def test_bytes_that_are_no_zeromq_cost_only_their_connection(self):
        greeting = b"\xff" + bytes(8) + b"\x7f\x03\x00NULL" + bytes(48)
        ready = greeting + b"\x04\x06\x05READY"
        for port in self.manager.ports:
            for data in [
                b"GET / HTTP/1.1\r\n\r\n" * 9,
                greeting + b"\x06" + b"\xff" * 8,
                ready + b"\x02" + b"\x7f" * 8,
                ready + b"\x00\x00\x01",
            ]:
                with socket.create_connection(("127.0.0.1", port)) as peer:
                    peer.sendall(data)
                    peer.recv(64)
        self.assertEqual(self.value("1 + 1")["text/plain"], "2")

    def test_learn_and_steps_play_through_as_markdown(self):
        for code in ['learn("eta")', 'load("demo"); steps(V)']:
            reply, outputs = self.run_cell(code)
            kinds = {kind for _, content in outputs for kind in content.get("data", {})}
            self.assertEqual(reply["status"], "ok")
            self.assertLessEqual({"text/markdown", "text/latex"}, kinds)
