"""The installed package: its functions, and the values that go in and come out."""

import copy
import os
import pickle
import re
from fractions import Fraction
from pathlib import Path

import isocalc as ic
import pytest
from isocalc import _stubs

ROOT = Path(__file__).parents[2]
x = ic.x
K = ic.GF(1009)
J = ic.jacobian(ic.curve(K, x * (x - 1) * (x - 2) * (x - 3) * (x - 85)))


@pytest.mark.parametrize(
    "value",
    [0, -1, 2**63, -(2**63) - 1, 3**20000, Fraction(-(10**30), 7), True, None, "é\n\0", [], [1, ["a", False]]],
    ids=lambda value: type(value).__name__,
)
def test_plain_values_come_back_as_themselves(value):
    back = ic.run("given", given=value)
    assert back == value and type(back) is type(value)


def test_every_builtin_of_the_manual_is_a_function():
    names = re.findall(r"^### (\w+)$", (ROOT / "docs/builtins.md").read_text(), re.MULTILINE)
    called = {"iso", "K", "C", "E", "f", "J", "A", "F", "op", "phi", "e"}
    assert len(names) > 150
    assert all(getattr(ic, name).__doc__.startswith(name + "(") for name in set(names) - called)
    assert "len" not in ic.__all__ and ic.sort([-3, 1, 2], key=ic.abs) == [1, 2, -3]


def test_the_stubs_are_made_from_the_table():
    file = ROOT / "src/python/isocalc/__init__.pyi"
    if "UPDATE" in os.environ:
        file.write_text(_stubs.stubs())
    assert file.read_text() == _stubs.stubs()


def test_an_isogeny_applies_and_composes():
    phi, a = ic.isogeny(ic.kernels(J, 3)[0], method="fast"), ic.random(J)
    assert ic.dual(phi)(phi(a)) == 3 * a and ic.dual(phi) * phi == 3 and a in J and a - a == 0 and not a - a
    assert ic.order(J) == ic.frobenius_polynomial(J)(1) and ic.degree(ic.denominator(ic.rational_maps(phi).S)) == 5
    assert phi._repr_latex_().startswith("$") and repr(-(x**2) / 2) == "-1/2*x^2"


def test_containers():
    matrix, table = ic.matrix([(1, 2), range(3, 5)]), ic.dictionary({K(2): "two"})
    assert matrix[1][0] == 3 and list(matrix**-1) == [[-2, 1], [Fraction(3, 2), Fraction(-1, 2)]] and len(matrix) == 2
    assert table[1011] == "two" and 3 not in table and list(table) == [2] and int(K(-1)) == 1008
    with pytest.raises(KeyError):
        table[3]
    with pytest.raises(TypeError):
        list(J)
    assert not hasattr(ic.record(a=1), "b")


def test_equal_values_hash_alike():
    a = ic.random(J)
    assert len({a, a + a - a, ic.base_change(a, ic.extension(K, 2)), J, K(1), 1, ic.GF(7)(2)}) == 4
    assert K(1) != ic.GF(7)(1) and K(1) != "1" and K(1) != object() and copy.deepcopy([a]) == [a]


def test_failures_have_their_cause_and_mend():
    with pytest.raises(ic.Error) as failure:
        ic.GF(1007)
    error = pickle.loads(pickle.dumps(failure.value))
    assert "1007" in error.cause and "prime" in error.mend and error.mend in str(error)
    with pytest.raises(ic.Error, match="division by zero"):
        ic.run("kept = 1; if true { kept = 2; 1/0 }")
    assert ic.run("kept") == 1
    endless = []
    endless.append(endless)
    for bad in [endless, range(10**30), 2**5_000_000]:
        with pytest.raises(ic.Error):
            ic.kind(bad)
    for bad in [0.5, object()]:
        with pytest.raises(TypeError):
            K(bad)


def test_output_goes_to_the_streams_of_python(capsys):
    assert ic.run("print(1)\n2\ntime(3)") == 3
    out, err = capsys.readouterr()
    assert out == "1\n2\n" and err.startswith("time: ")


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page in ["README.md", "docs/scripts.md"]:
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert blocks
        for block in blocks:
            exec(block, {})  # noqa: S102


def test_values_over_the_rationals():
    E = ic.elliptic_curve(ic.QQ, [0, -1, 1, 0, 0])
    G = ic.isogeny_class(E)
    assert G.complete is True and G.edges[0] == [0, 1, 5] and ic.field(E) == ic.QQ != K
    assert ic.j_invariant(E) == Fraction(-4096, 11) and len({E, *G.vertices}) == 3
    for value in [ic.QQ, E, G, ic.isogeny(ic.kernels(E, 5)[0])]:
        assert pickle.loads(pickle.dumps(value)) == value
    with pytest.raises(ic.Error, match="base_change"):
        ic.order(E)


def test_habits_from_numpy_and_sage():
    M, E = ic.matrix([[1, 2], [3, 4]]), ic.elliptic_curve(K, [1, 1])
    assert (M[0, 1], M[1, 0], M[[1, 1]]) == (2, 3, [[3, 4], [3, 4]])
    P, graph = ic.random(E), ic.isogeny_graph(E, 2)
    assert sum([P, P, P]) == 3 * P and graph in [graph] and graph.__eq__(graph) is True


def test_no_variable_changes_what_is_unpickled():
    C = ic.curve(K, ic.x**5 + 1)
    data = pickle.dumps(ic.jacobian(C))
    ic.run("fn curve(a, b, c) = 0; jacobian = jacobian(C)", C=C)
    try:
        assert pickle.loads(data) == ic.jacobian(C)
    finally:
        ic.run("curve = 0; jacobian = 0")


def test_a_symbol_that_names_the_generator_is_not_pickled_as_that():
    a = ic.var("a")
    with pytest.raises(ic.Error, match="both a symbol"):
        pickle.dumps(ic.equation(ic.base_change(ic.curve(ic.GF(7), a**5 + 1), ic.GF(49))))
