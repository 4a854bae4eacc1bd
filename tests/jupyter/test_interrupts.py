"""An interrupt at each moment between a request and its reply."""

import signal

from running import ENDLESS, WAIT, WithKernel

# Its answer is checked without end.
EXERCISE = ":exercises\n# Exercise: Give one.\n# Check: forever()\nn = 1"


class Interrupts(WithKernel):
    def ways(self):
        return [self.manager.interrupt_kernel, lambda: self.manager.signal_kernel(signal.SIGINT)]

    def outcome(self):
        reply = self.client.get_shell_msg(timeout=WAIT)["content"]
        return reply.get("ename", reply["status"])

    def interrupt_on(self, channel):
        channel.send(self.client.session.msg("interrupt_request", {}))

    def test_as_soon_as_the_request_is_acknowledged(self):
        # A long cell takes long to echo, which widens the gap before its program starts.
        for code, rounds in [(ENDLESS, 40), (f"{ENDLESS} # {'x' * 300000}", 2)]:
            for kind in ["status", "execute_input"] * rounds:
                for interrupt in self.ways():
                    request = self.client.execute(code)
                    seen = None
                    while seen != (request, kind):
                        message = self.client.get_iopub_msg(timeout=WAIT)
                        seen = (message["parent_header"].get("msg_id"), message["msg_type"])
                    interrupt()
                    self.assertEqual(self.outcome(), "Interrupted")

    def test_while_the_request_waits_its_turn(self):
        # One channel keeps its order. The first cell has no place at which it could stop.
        for _ in range(20):
            self.client.execute("")
            self.client.execute(ENDLESS)
            self.interrupt_on(self.client.shell_channel)
            self.assertEqual(sorted(self.outcome() for _ in range(3)), ["Interrupted", "ok", "ok"])

    def test_one_interrupt_stops_one_cell(self):
        self.client.execute(ENDLESS, stop_on_error=False)
        self.client.execute("1 + 1")
        self.interrupt_on(self.client.shell_channel)
        self.assertEqual(sorted(self.outcome() for _ in range(3)), ["Interrupted", "ok", "ok"])

    def test_with_no_request_it_does_nothing(self):
        self.interrupt_on(self.client.control_channel)
        self.client.get_control_msg(timeout=WAIT)
        self.assertEqual(self.value("1 + 1")["text/plain"], "2")

    def test_while_an_answer_is_marked(self):
        self.assertEqual(self.run_cell("fn forever() { while true { n = 2 } }")[0]["status"], "ok")
        self.assertEqual(self.run_cell(EXERCISE)[0]["status"], "ok")
        for interrupt in self.ways():
            self.client.execute(":exercise 1\n1")
            self.until("execute_result")
            interrupt()
            self.assertEqual(self.outcome(), "Interrupted")

    def test_in_an_expression_after_the_cell(self):
        for interrupt in self.ways():
            self.client.execute("1", user_expressions={"a": ENDLESS, "b": ENDLESS})
            self.until("execute_result")
            interrupt()
            values = self.client.get_shell_msg(timeout=WAIT)["content"]["user_expressions"]
            self.assertEqual([value["ename"] for value in values.values()], ["Interrupted"] * 2)
