// The bar that shows what is running and how far it has come, with Stop.

import { button, element } from "./dom";
import type { Engine } from "./engine";

/** Quick work gets no bar. Repeated work gets it later, so that a second click on Stop does not land on Skip. */
const DELAY_MILLISECONDS = 250;
const RESTORING_DELAY_MILLISECONDS = 1000;

export class Status {
  private readonly words = element("span", "words");
  private readonly bar = Object.assign(element("progress"), { ariaLabel: "Progress" });
  private readonly stop: HTMLButtonElement;
  private readonly skip: HTMLButtonElement;
  readonly dom: HTMLElement;

  constructor(private readonly engine: () => Engine) {
    this.stop = button("Stop", () => engine().stop(), "primary", "Esc");
    this.skip = button("Skip this statement", () => engine().skip());
    this.dom = Object.assign(element("div", "status", this.words, this.bar, this.stop, this.skip), { hidden: true });
  }

  update(): void {
    const { activity } = this.engine();
    const elapsed = activity ? performance.now() - activity.since : 0;
    this.dom.hidden = elapsed < (activity?.isRestoring ? RESTORING_DELAY_MILLISECONDS : DELAY_MILLISECONDS);
    if (!activity || this.dom.hidden) return;
    const { isRestoring, progress, statement } = activity;
    const what = progress?.label ?? statement?.text.split("\n")[0] ?? "computing";
    this.words.textContent = `${Math.floor(elapsed / 1000)} s · ${isRestoring ? "restoring your variables · " : ""}${what}`;
    if (progress) this.bar.value = progress.done;
    else this.bar.removeAttribute("value");
    [this.stop.hidden, this.skip.hidden] = [isRestoring, !isRestoring];
  }
}
