"""Interrupts, threads and other processes."""

import _thread
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import isocalc as ic
import pytest

ENDLESS = "if true { turns = 1; while true { } }"


@pytest.mark.parametrize("press", [_thread.interrupt_main, lambda: os.kill(os.getpid(), signal.SIGINT)])
def test_ctrl_c_undoes_the_statement(press):
    """The timer runs only because the call has released the GIL."""
    ic.run("turns = 0")
    threading.Timer(0.2, press).start()
    with pytest.raises(KeyboardInterrupt):
        ic.run(ENDLESS)
    assert ic.run("turns") == 0


def test_an_interrupt_leaves_the_call_of_another_thread_alone():
    found, started = [], threading.Event()

    def count():
        started.set()
        found.append(ic.run("n = 0; for i in 1..3*10^6 { n = n + 1 }; n"))

    other = threading.Thread(target=count)
    other.start()
    started.wait()
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        ic.run(ENDLESS)
    other.join()
    assert found == [3 * 10**6]


def image(phi, point):
    return phi(point), ic.order(point)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_values_go_to_other_processes_and_back(method):
    i, u = ic.var("i, u")
    K = ic.GF(431, i**2 + 1)
    J = ic.jacobian(ic.curve(K, u**6 + 1))
    phi = ic.isogeny(ic.kernels(J, 3)[5])
    work = [(phi, ic.random(J)) for _ in range(4)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.starmap(image, work) == [image(*pair) for pair in work]


def test_the_command_comes_with_it():
    command = [Path(sys.executable).with_name("isocalc"), "-e", "print(arguments()); assert(false)", "--", "a"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, '["a"]\n')
