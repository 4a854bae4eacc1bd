// The user's text stays text. Markup that came alive would open a dialog or break the page's policy, and either is a fault.

import assert from "node:assert/strict";
import { visiting } from "./driver.mjs";

const TEXTS = [
  "<img src=x onerror=alert(1)><b id=alive>",
  "</script></pre></text></svg><svg id=alive onload=alert(1)>",
  "]]>&amp;&#60;<!-- -->",
  String.raw`}\href{javascript:alert(1)}{x}\htmlId{alive}{x}\rule{999em}{999em}$$%`,
  String.raw`\def\a{\a\a}\a \right] \end{aligned} & \\`,
];

const assertInert = async (user) =>
  assert.equal(
    await user.page.locator("#alive, main :is(script, b, svg[onload], .log a, img[src]:not([src^=data]))").count(),
    0,
  );

visiting("in values, errors, help and stored work", {}, async (user) => {
  for (const text of TEXTS) {
    const string = JSON.stringify(text);
    assert.equal(await user.run(`print(${string})`), text);
    assert.equal(await user.run(`${string}`), text);
    assert.equal(await user.run(`[${string}, x]`), `[${string}, x]`);
    for (const code of [`assert(false, ${string})`, `1 + ${string}`, `help(${string})`, `learn(${string})`, text]) {
      await user.run(code);
    }
    await user.run(`fn f(a = ${string}) = a; v = ${string}; explain(v); variables()`);
    await user.write("f(");
    await user.page.locator(".usage", { hasText: "f(" }).waitFor();
  }
  await assertInert(user);
  await user.reload();
  await assertInert(user);
});

visiting("in formulas and pictures, by the names of symbols and classes", {}, async (user) => {
  for (const name of ["href", "a_b", "漢", "relax", "def"]) {
    assert.equal(await user.run(`var ${name}; ${name}^2 + 1`), `${name}^2 + 1`);
    await user.run(`plot(curve(GF(7), ${name}^5 + 1))`);
    await user.page
      .locator(".picture img")
      .last()
      .evaluate((image) => image.decode());
  }
  await assertInert(user);
});

visiting("in a link, and in every part of a lesson", {}, async (user) => {
  for (const text of TEXTS) {
    const parts = ["Part:", "", "Exercise:", "Hint:", "Wrong: 2 =>", "Why:"].map((label) => `#\n# ${label} ${text}`);
    const script = [`# ${text}`, "#", `#     a = ${text}`, ...parts, "1"].join("\n");
    await user.visit(`#script=${encodeURIComponent(script)}`);
    assert.equal(await user.page.locator(".offer .code").textContent(), script);
    await user.click("Step through it");
    await user.click("Hint");
    assert.equal(await user.page.locator(".hint").last().textContent(), `Hint. ${text}`);
    assert((await user.run("2")).includes(text));
    assert((await user.run("1")).includes(text));
    await assertInert(user);
  }
});

visiting("in the name of a file", {}, async (user) => {
  const name = "<b id=alive>\"“'`.iso";
  const [chooser] = await Promise.all([user.page.waitForEvent("filechooser"), user.button("Open").click()]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from("print(42)\n1/0") });
  await user.click("Run it");
  assert.match(await user.result(), /^42\nError/);
  await assertInert(user);
});

visiting(
  "a link hides no statement in a comment",
  { hash: "#script=%23%20a%E2%80%A8b%20%3D%201%E2%80%AE" },
  async (user) => {
    assert.equal(await user.page.locator(".offer .code").textContent(), "# a\nb = 1⟨U+202E⟩");
  },
);
