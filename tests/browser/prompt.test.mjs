// The editor, values, errors and help.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { FILE, native, PHONE, read, visiting } from "./driver.mjs";

visiting("it opens with the README's example, which gives the README's results", {}, async (user, t) => {
  assert(statSync(FILE).size <= 6e6);
  const lines = read("README.md")
    .match(/^```\n(> [^`]*)\n```/m)[1]
    .split("\n");
  const commands = lines.filter((line) => line.startsWith("> ")).map((line) => line.slice(2));
  assert.equal(await user.typed(), commands.join("\n"));
  assert.equal(await user.enter(), lines.filter((line) => !line.startsWith("> ")).join("\n"));
  t.diagnostic(`results ${Math.round(await user.page.evaluate(() => performance.now()))} ms after opening`);
  await user.page.locator(".math .fraction .katex").first().waitFor();
});

visiting("section 7 prints what the command prints", {}, async (user) => {
  assert.equal(`${await user.run(read("examples/paper.iso"))}\n`, native(["examples/paper.iso"]));
});

visiting("Enter continues an unfinished statement, and the arrows recall earlier ones", {}, async (user) => {
  const { keyboard } = user.page;
  await user.write("fn f(n) {");
  await keyboard.type("\nn + 1\n}");
  assert.equal(await user.typed(), "fn f(n) {\n    n + 1\n}");
  await user.enter();
  await keyboard.type("a = 1");
  await keyboard.press("Shift+Enter");
  await keyboard.type("f(a)");
  assert.equal(await user.enter(), "2");
  await keyboard.type("7");
  await keyboard.press("ArrowUp");
  assert.equal(await user.typed(), "a = 1\nf(a)");
  await keyboard.press("ArrowUp");
  assert.match(await user.typed(), /^fn f/);
  assert.equal(await user.page.locator(".cm-line .tok-keyword").textContent(), "fn");
  await keyboard.press("ArrowDown");
  await keyboard.press("ArrowDown");
  assert.equal(await user.typed(), "7");
});

visiting("Tab completes builtins, variables and fields, and Enter does not", {}, async (user) => {
  await user.run("ϕ = record(width = 3); ke = 5");
  const offer = async (start, last) => {
    await user.write(start);
    await user.page.keyboard.type(last);
    await user.page.getByRole("option").first().waitFor();
  };
  for (const [start, last, whole] of [
    ["1 + jacob", "i", "1 + jacobian"],
    ["ϕ", ".", "ϕ.width"],
  ]) {
    await offer(start, last);
    await user.page.keyboard.press("Tab");
    assert.equal(await user.typed(), whole);
  }
  await offer("k", "e");
  assert.equal(await user.enter(), "5");
  await user.write("next_prime(");
  await user.page.locator(".usage", { hasText: "next_prime(n" }).waitFor();
});

visiting("an error marks its place and gives its help", {}, async (user) => {
  const shown = await user.run('é = "漢"\nb = [é, jacobain(é)]\nc = 1');
  assert.match(shown, /unknown name jacobain.*line 2.*Help: did you mean jacobian/s);
  assert.equal(await user.page.locator(".error mark").textContent(), "jacobain");
  assert.equal(await user.run("print(é)"), "漢");
  assert.match(await user.run("c"), /unknown name/);
  assert.match(await user.run("1 + * 2"), /^Error/);
});

visiting("help, the glossary, pictures and timings are shown", {}, async (user) => {
  const words = (text) => text.replace(/[\s`]/g, "");
  for (const question of ["?", "?isogeny", "?Kummer surface", "?glossary"]) {
    assert.equal(words(await user.run(question)), words(native(["-e", question])));
  }
  assert.match(await user.run("time(1);"), /^time: \d+\.\d+ s$/);
  await user.run("plot(curve(GF(13), x^5 + 1))");
  await user.page.locator(".picture img").evaluate((image) => image.decode());
  await user.page.getByRole("link", { name: "Glossary" }).click();
  await user.page.getByRole("searchbox").fill("velu");
  assert.match(await user.page.locator("dt").first().textContent(), /Vélu/);
});

visiting("long values are typeset, and wrap on a phone", PHONE, async (user) => {
  await user.run('load("demo"); phi = isogeny(V); F = GF(next_prime(2^250))');
  const values = ["2^700", "2^200/3^200", "rational_maps(phi)", "phi", "V", "F", "[1..150]", "curve(F, x^5 - x - 7)"];
  for (const code of values) {
    await user.run(code);
    await user.page.locator(".exchange").last().locator(".math").waitFor();
  }
  assert.deepEqual(await user.overflowing(), []);
});

visiting("the keyboard reaches the menu and a lesson, and comes back", {}, async (user) => {
  const { keyboard } = user.page;
  const tabTo = async (text) => {
    for (
      let presses = 0;
      !(await user.page.evaluate(() => document.activeElement.textContent)).includes(text);
      presses++
    ) {
      assert(presses < 12, text);
      await keyboard.press("Tab");
    }
    await keyboard.press("Enter");
  };
  await tabTo("Go to the menu");
  await tabTo("Course");
  await user.page.locator(".course").waitFor();
  await tabTo("Why quotients");
  await user.page.locator(".step .cm-focused").waitFor();
  await user.enter();
  assert.equal(await user.page.locator(".step").count(), 2);
  await tabTo("Explain");
  await user.page.locator(".help").waitFor();
  await user.page.locator(".cm-focused").waitFor();
});
