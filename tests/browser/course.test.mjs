// The lessons and `steps`, against the native command.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { LAPTOP, native, PHONE, ROOT, read, visiting } from "./driver.mjs";

const bare = (text) => text.replace(/\s/g, "");
const BREAK = "--- next step ---";

/** The command of each step, and all that the lesson prints as it plays through. */
function commandsOf(name) {
  const played = native(["--learn", name]).split("\n");
  const source = read(`examples/course/${name}.iso`);
  const commands = [];
  for (const [index, line] of played.entries()) {
    if (!line.startsWith("> ") || !source.includes(`\n${line.slice(2)}`)) continue;
    let command = line.slice(2);
    for (const next of played.slice(index + 1)) {
      if (!next.startsWith("  ") || !source.includes(`${command}\n${next.slice(2)}`)) break;
      command += `\n${next.slice(2)}`;
    }
    commands.push(command);
  }
  return { commands, played: bare(played.join("")) };
}

/** A script prints a value as the page describes a formula, and a lesson that plays through lays it out as the page does. */
function compare(outputs, asScript, played) {
  const shown = outputs.filter(({ kind }) => ["value", "text", "picture", "help"].includes(kind));
  if (bare(shown.map(({ text }) => text).join("")) === bare(asScript)) return;
  assert(shown.length > 0, `nothing in the place of ${asScript}`);
  for (const { kind, text } of shown) {
    const pieces = text
      .replace(/\n\(shortened.*$/, "")
      .split(/…(?: \d+ entries\])?/)
      .map(bare);
    const isIn = (own) => pieces.every((piece) => (kind === "help" ? own.replaceAll("`", "") : own).includes(piece));
    assert(isIn(bare(asScript)) || isIn(played), `${text}\nin the place of\n${asScript}`);
  }
}

for (const [number, file] of readdirSync(join(ROOT, "examples/course")).entries()) {
  const name = file.replace(".iso", "");
  const device = number % 2 ? PHONE : LAPTOP;
  visiting(
    `lesson ${name} takes its solutions and gives the native output`,
    { ...device, hash: `#lesson=${name}` },
    async (user) => {
      const { commands, played } = commandsOf(name);
      const printed = native(["-e", commands.join(`\nprint("${BREAK}")\n`)]).split(BREAK);
      for (const [index, command] of commands.entries()) {
        const label = await user.page.locator(".label").last().textContent();
        assert(label.endsWith(`Step ${index + 1} of ${commands.length}`), `${label} for ${command}`);
        if (label.startsWith("Exercise")) {
          assert.match(await user.run(command), /^Right\./m);
        } else {
          assert.equal(await user.typed(), command);
          await user.page.locator(".cm-content").press("Enter");
          await user.idle();
        }
        compare(await user.outputs(), printed[index], played);
      }
      assert.equal(await user.page.locator(".end").count(), 1);
      await user.page.waitForFunction(() => !document.querySelector(".formula.waiting"));
      assert.deepEqual(await user.page.locator(".error, .unset").allTextContents(), []);
      assert.deepEqual(await user.overflowing(), []);
      await user.visit("#course");
      assert.equal(await user.page.locator(".done").getAttribute("href"), `#lesson=${name}`);
    },
  );
}

const LESSON = `# Squares

# Part: One
n = 3

# Exercise: Square n.
# Start: 2*n
# Hint: Multiply.
# Hint: By itself.
# Wrong: 2*n => That doubles it.
# Without: isqrt
# Why: It is n times n.
m = n^2

# Part: Two
m + 1
`;
const OWN = { hash: `#script=${encodeURIComponent(LESSON)}` };

visiting("an exercise has hints and reasons, and follows an edit of an earlier step", OWN, async (user) => {
  await user.click("Step through it");
  await user.enter();
  assert.doesNotMatch(await user.page.locator(".log").textContent(), /n\^2|Multiply/);
  assert.match(await user.enter(), /Not that\. That doubles it/);
  assert.match(await user.run("isqrt(81)"), /without isqrt/);
  assert.equal(await user.typed(), "isqrt(81)");
  await user.click("Hint");
  await user.click("Another hint");
  assert.deepEqual(await user.page.locator(".hint").allTextContents(), ["Hint. Multiply.", "Hint. By itself."]);
  assert.match(await user.run("k = n\nn*k"), /Right\..*It is n times n/s);
  await user.click("Edit step 1");
  await user.run("n = 5");
  assert.equal(await user.typed(), "k = n\nn*k");
  assert.match(await user.run("9"), /Not that/);
  await user.reload();
  await user.click("Show a solution");
  assert.match(await user.run("m"), /^25\nThat was an experiment/);
  assert.equal(await user.enter(), "26");
});

visiting("a part can be gone to", OWN, async (user) => {
  await user.click("Step through it");
  await user.click("Part 2: Two");
  assert.equal(await user.enter(), "10");
  await user.click("Part 1: One");
  assert.match(await user.run("m"), /unknown name/);
});

visiting("steps(V) ends on the isogeny, in the variables of the prompt", {}, async (user) => {
  await user.enter();
  await user.run("direct = phi; steps(V)");
  while ((await user.page.locator(".end").count()) === 0) {
    assert.doesNotMatch(await user.enter(), /^Error/m);
  }
  assert((await user.page.locator(".step").count()) > 5);
  assert.equal(await user.run("codomain(phi) == codomain(direct)"), "true");
});

visiting(
  "the list shows how far a lesson has come, and the lesson goes on there",
  { hash: "#course" },
  async (user) => {
    await user.page.locator(".lessons .next").click();
    await user.page.locator(".step .cm-focused").waitFor();
    await user.enter();
    await user.enter();
    const due = await user.typed();
    await user.visit("#course");
    assert.match(await user.page.locator(".lessons .next .state").textContent(), /^2 of \d+ steps$/);
    await user.visit("#lesson=0");
    assert.equal(await user.typed(), due);
    await user.click("Restart");
    assert.equal(await user.page.locator(".step").count(), 1);
  },
);
