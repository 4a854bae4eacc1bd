// Downloads, opened files and links.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { native, visiting } from "./driver.mjs";

async function downloaded(user, action) {
  const [download] = await Promise.all([user.page.waitForEvent("download"), action()]);
  await user.idle();
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

async function choose(user, action, name, buffer) {
  const [chooser] = await Promise.all([user.page.waitForEvent("filechooser"), action()]);
  await user.idle();
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}

visiting("a saved session opens in the command, and in another page", {}, async (user) => {
  await user.enter();
  const point = await user.run("a");
  const { name, text } = await downloaded(user, () => user.start('save("work/today.iso")'));
  assert.equal(name, "today.iso");
  assert(native(["-e", `${text}\nprint("a is", a)`]).endsWith(`a is ${point}\n`));
  await user.click("Clear");
  await choose(user, () => user.button("Open").click(), name, Buffer.from(text));
  await user.click("Run it");
  assert.equal(await user.run("a"), point);
});

visiting("export, write and plot download their files", {}, async (user) => {
  await user.enter();
  assert.match((await downloaded(user, () => user.button("Export").click())).text, /> codomain\(phi\)\ny\^2 = /);
  assert.match((await downloaded(user, () => user.start('export("a.tex")'))).text, /\\begin\{document\}/);
  assert.match((await downloaded(user, () => user.start('plot(curve(GF(7), x^5 + 1), file = "c.svg")'))).text, /^<svg/);
  assert.equal((await downloaded(user, () => user.start('write("a.txt", "é")'))).text, "é");
  assert.equal(await user.run('print(read("a.txt"))'), "é");
});

visiting("load asks for its file, and the program goes on from there", {}, async (user) => {
  await user.run("n = 0");
  await user.run('n = n + 1; load("mine.iso"); print(n, word)');
  const file = Buffer.from('\ufeffword = "été"', "utf16le");
  await choose(user, () => user.button("Choose mine.iso…").click(), "mine (1).iso", file);
  await user.page.getByText("1 été").waitFor();
  await user.idle();
  await user.reload();
  assert.equal(await user.run('word = 0; load("mine.iso"); print(word)'), "été");
});

visiting("a link shows its script, which runs only when asked", {}, async (user) => {
  const script = 'n = 6*7  # 100% & more\nprint("é#", n)';
  await user.write(script);
  await user.click("Share");
  const link = await user.page.getByLabel("Its link").inputValue();
  await user.click("Close");
  await user.write("n");
  await user.visit(new URL(link).hash);
  assert.equal(await user.page.locator(".offer .code").textContent(), script);
  await user.page.keyboard.press("Enter");
  assert.equal(await user.page.locator(".exchange").count(), 0);
  assert.equal(await user.typed(), "n");
  await user.click("Run the script");
  assert.equal(await user.result(), "é# 42");
  await user.reload();
  assert.equal(await user.page.locator(".offer").count(), 0);
});

visiting("a damaged link says so", { hash: "#script=1%2" }, async (user) => {
  assert.match(await user.page.locator(".offer").textContent(), /damaged/);
});
