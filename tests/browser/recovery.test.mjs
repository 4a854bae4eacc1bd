// Stop, failures of the module, and reloading.

import assert from "node:assert/strict";
import { native, User, visiting } from "./driver.mjs";

const FOREVER = "while true { kept = 0; random(1..9); }";

/** The name of a statement shows in the bar while it runs. */
const running = (user, text) => user.page.locator(".status:visible", { hasText: text }).waitFor();

/** Works long enough for a checkpoint to be taken. */
async function workUntilCheckpoint(user) {
  const isStored = () =>
    new Promise((resolve) => {
      indexedDB.open("isocalc").onsuccess = ({ target: { result } }) => {
        result.transaction("checkpoints").objectStore("checkpoints").count().onsuccess = ({ target }) => {
          resolve(target.result > 0);
        };
      };
    });
  do await user.run("total = sum([n for n in 1..500000])");
  while (!(await user.page.evaluate(isStored)));
}

visiting("Stop undoes one statement, with its random values, and keeps the rest", {}, async (user) => {
  const expected = native(["-e", "random(1..10^9);\nrandom(1..10^9)"]).trim();
  await user.run("random(1..10^9);");
  await workUntilCheckpoint(user);
  await user.start(`kept = 7\n${FOREVER}\nlater = 1`);
  await running(user, "while true");
  await user.page.keyboard.type("kept");
  await user.click("Stop");
  assert.match(await user.result(), /^Stopped.*while true/s);
  assert.equal(await user.enter(), "7");
  await user.start(FOREVER);
  await running(user, "while true");
  await user.page.keyboard.press("Escape");
  await user.page.keyboard.press("Escape");
  await user.idle();
  assert.equal(await user.run("total\nkept\nrandom(1..10^9)"), `125000250000\n7\n${expected}`);
  assert.match(await user.run("later"), /unknown name/);
});

visiting("long work shows its progress", {}, async (user) => {
  await user.start('load("demo")\nwhile true { isogeny(V, method = "paper"); }');
  await user.page.locator(".status progress[value]").waitFor();
  await user.click("Stop");
  assert.equal(await user.run("K(3)^-1"), "673");
});

visiting("too deep a recursion is undone", {}, async (user) => {
  await user.run("kept = 7; fn depth(n) = if n == 0 { 0 } else { 1 + depth(n - 1) }");
  const allowed = await user.page.evaluate(() => (WebAssembly.promising ? "1990" : "100"));
  assert.equal(await user.run(`depth(${allowed})`), allowed);
  assert.match(await user.run("for n in [-1] { kept = 0; depth(n) }"), /^Error: calls are nested/);
  await user.run(`fn wide(n) = ${"[".repeat(60)}wide(n)${"]".repeat(60)}`);
  assert.match(await user.run("for n in [-1] { kept = 0; wide(n) }"), /^Error: calls .*nested/);
  assert.equal(await user.run("kept"), "7");
});

visiting("running out of memory is undone", {}, async (user) => {
  await user.run('kept = "x"; for n in 1..23 { kept = kept + kept }');
  assert.match(await user.run('all = []\nwhile true { all = all + [kept + "y"] }'), /ran out of memory/);
  assert.equal(await user.run("[len(all), len(kept)]"), "[0, 8388608]");
});

visiting("endless output leaves the page alive", {}, async (user) => {
  await user.start("while true { print(1); x^2 }");
  await user.page.getByText("too much to show").waitFor();
  await user.click("Stop");
  assert.match(await user.run("for n in 1..100000 { print(n) }"), /^1\n2\n.*left out.*\n100000$/s);
});

visiting("a reload keeps variables, results, history and the draft", {}, async (user) => {
  const before = await user.enter();
  await user.write("unfinished(");
  await user.reload();
  assert.equal(await user.result(), before);
  assert.equal(await user.typed(), "unfinished(");
  await user.page.keyboard.press("ArrowUp");
  assert.match(await user.typed(), /^K = GF/);
  await workUntilCheckpoint(user);
  const point = await user.run("b = phi(a); b");
  await user.reload();
  assert.equal(await user.run("b\ntotal"), `${point}\n125000250000`);
  await user.click("Clear");
  await user.reload();
  assert.match(await user.run("total"), /unknown name/);
});

visiting("a reload ends a running statement, and keeps those before it", {}, async (user) => {
  await user.start(`kept = 7\n${FOREVER}`);
  await running(user, /[1-9]\d* s · while true/);
  await user.reload();
  assert.match(await user.result(), /closed while this ran/);
  assert.equal(await user.run("kept"), "7");
});

visiting("work that the first version stored opens, though its checkpoint and lessons differ", {}, async (user) => {
  const script = { name: "start", text: "n = 3\n\n# Then its square.\nn^2" };
  const requests = [
    { do: "open", name: "a.iso", bytes: "k = 4" },
    { do: "run", code: 'load("a.iso")', role: "aside" },
    { do: "run", code: 'learn("start")', script },
    { do: "run", code: "n = 5" },
  ];
  const journal = requests.map((request, id) => ({ id: String(id), request, calls: 1, isWhole: true }));
  journal.unshift({ id: "stopped", request: { do: "run", code: `j = 1\n${FOREVER}` }, calls: 2, isWhole: false });
  const items = [
    { kind: "lesson", title: "Old", steps: 2, parts: [] },
    { kind: "step", index: 1, number: 2, prose: [{ prose: "Then its square." }], command: "n^2", exercise: null },
  ];
  const work = { format: 1, items, journal, edits: {}, isRunning: false };
  await user.write("n^2");
  await user.page.evaluate(async (work) => {
    const database = await new Promise((resolve) => {
      indexedDB.open("isocalc").onsuccess = ({ target }) => resolve(target.result);
    });
    const transaction = database.transaction(["sheets", "checkpoints"], "readwrite");
    transaction.objectStore("sheets").put(work, "prompt");
    transaction.objectStore("checkpoints").put({ build: "old", entry: "3", calls: 1, memory: new Blob() }, "prompt");
    await new Promise((resolve) => transaction.addEventListener("complete", resolve));
  }, work);
  await user.reload();
  assert.equal(await user.enter(), "25");
  assert.equal(await user.page.locator(".end").count(), 1);
  assert.equal(await user.run("[j, k]"), "[1, 4]");
});

visiting("a tab takes up what another has done", {}, async (user) => {
  await user.run("a = 1");
  const other = await User.arrive(user.page.context());
  await other.run("b = a + 1");
  await user.page.locator(".input", { hasText: "b = a + 1" }).waitFor();
  await user.idle();
  assert.equal(await user.run("b"), "2");
});
