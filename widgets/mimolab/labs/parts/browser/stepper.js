import { Ahead } from "./ahead.js";
import { Channel } from "./channel.js";
import { add, consume, followClasses, setAttributes } from "./dom.js";

/** @typedef {import("./ahead.js").Frame} Frame */

const PLAYING_PACE = 2000;
const THE_END = 1e9;
const SMALLEST = 0.68;
const MOST_LISTED = 16;
const OWN_ARROWS =
  'input:not([type="checkbox"]), textarea, select, [role="slider"], .ml-figure, .ml-board';

/** @type {import("./channel.js").Merge} */
function merged(waiting, next) {
  if (waiting.kind !== "go" || next.kind !== "go") return null;
  return next.to === null ? { ...waiting, by: waiting.by + next.by } : next;
}

/** The kernel escapes users' words in this HTML. @param {Element} element @param {string} html */
function fill(element, html) {
  if (filled.get(element) !== html) element.innerHTML = html;
  filled.set(element, html);
}
/** @type {WeakMap<Element, string>} */
const filled = new WeakMap();

/** Beside figures, a transfer matrix that cannot fit goes one entry to a line. @param {Element} box */
function listEntries(box) {
  const table = box.querySelector(".ml-aside .ml-matrix > mtable:has(mtd + mtd):has(mfrac)");
  if (!table?.parentElement || box.querySelectorAll("mtable").length > 1) return;
  if (table.querySelectorAll("mtd").length > MOST_LISTED) return;
  const lines = [...table.children].flatMap((row, i) =>
    [...row.children].map(
      (cell, j) => `<mtd><mtext>(${i + 1}, ${j + 1})</mtext></mtd>${cell.outerHTML}`,
    ),
  );
  table.innerHTML = `<mtr>${lines.join("</mtr><mtr>")}</mtr>`;
  table.parentElement.setAttribute("class", "ml-listed");
}

/** Set a wide matrix smaller, as far as it stays legible. The rest scrolls. @param {Element} step */
function shrinkToFit(step) {
  const boxes = [...step.querySelectorAll(".ml-values > div")];
  boxes.filter((box) => box.clientWidth < SMALLEST * box.scrollWidth).forEach(listEntries);
  const shares = boxes.map((box) => box.clientWidth / box.scrollWidth);
  boxes.forEach((box, k) => {
    if (shares[k] < 0.99 && box instanceof HTMLElement && !box.style.fontSize)
      box.style.fontSize = `${Math.max(0.97 * shares[k], SMALLEST)}em`;
  });
}

/** The buttons, the slider and the step. While it leads the kernel, the kernel's news is stale. */
class Stepper {
  /** @type {Record<string, HTMLButtonElement>} */
  #buttons = {};
  /** @type {HTMLImageElement[]} Pictures that were sent ahead, and cover the kernel's. */
  #covers = [];
  #edition = -1;
  #position = 0;
  #count = 0;
  #moves = 0;
  #answered = 0;
  #leading = false;
  #timer = 0;
  #model;
  #el;
  #channel;
  #ahead;
  #slider;
  #counter;
  #step;
  #fold;
  #details;

  /** @param {import("@anywidget/types").AnyModel} model @param {HTMLElement} el @param {AbortSignal} signal */
  constructor(model, el, signal) {
    this.#model = model;
    this.#el = el;
    this.#channel = new Channel(model, signal, merged);
    this.#ahead = new Ahead(this.#channel, signal);
    el.tabIndex = -1; // A click on the step brings the arrow keys here.
    const bar = add(el, "div", { class: "ml-bar" });
    const actions = {
      First: () => this.#go(0, 0),
      Back: () => this.#go(null, -1),
      Next: () => this.#go(null, 1),
      Last: () => this.#go(THE_END, 0),
      Play: () => this.play(),
    };
    for (const [label, onclick] of Object.entries(actions)) {
      const button = add(bar, "button", { class: "jupyter-button", type: "button" });
      this.#buttons[label] = Object.assign(button, { textContent: label, onclick });
    }
    this.#buttons.Next.classList.add("ml-primary");
    this.#buttons.Back.ariaKeyShortcuts = "ArrowLeft";
    this.#buttons.Next.ariaKeyShortcuts = "ArrowRight";
    this.#slider = add(bar, "input", { type: "range", min: "0", "aria-label": "Step" });
    this.#slider.oninput = () => this.#go(this.#slider.valueAsNumber, 0);
    this.#counter = add(bar, "span", { class: "ml-count", "aria-live": "polite" });
    this.#step = add(el, "div", { class: "ml-step" });
    this.#fold = add(el, "button", { class: "jupyter-button ml-fold", type: "button" });
    this.#fold.onclick = () => this.#channel.ask({ kind: "details" });
    this.#details = add(el, "div", { class: "ml-details" });
    window.addEventListener("keydown", (event) => this.#press(event), { capture: true, signal });
    signal.addEventListener("abort", () => clearInterval(this.#timer));
    // A view is filled before it is on the page, where it first has a width.
    new ResizeObserver(() => shrinkToFit(this.#step)).observe(bar);
  }

  /** Take up the kernel's step, unless this view has moved on from it. */
  hear() {
    const { edition, position, count, details, ...frame } = this.#model.get("shown");
    if (edition === undefined) return;
    const isNew = edition !== this.#edition;
    const agreed = this.#answered === this.#moves;
    if (isNew) {
      this.#edition = edition;
      this.#ahead.forget(edition);
      this.#setPlaying(false);
    }
    if (isNew || agreed) {
      [this.#position, this.#count, this.#leading] = [position, count, false];
      this.#showPlace();
      this.#uncover(isNew);
      this.#ahead.gather(position, count, !isNew);
    }
    if (!this.#leading) this.#paint(position, frame, details);
  }

  play() {
    if (!this.#timer && this.#position === this.#count) this.#go(0, 0);
    this.#setPlaying(!this.#timer && this.#count > 0);
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    const tick = () => {
      this.#go(null, 1);
      if (this.#position === this.#count) this.#setPlaying(false);
    };
    clearInterval(this.#timer);
    this.#timer = playing ? setInterval(tick, PLAYING_PACE) : 0;
    this.#buttons.Play.textContent = playing ? "Pause" : "Play";
  }

  /**
   * A stride is sent as a stride, so that it keeps its meaning if an edit is under way.
   * @param {number | null} to A position, or null for the present one. @param {number} by
   */
  #go(to, by) {
    const position = Math.min(Math.max((to ?? this.#position) + by, 0), this.#count);
    if (by && position === this.#position && this.#answered !== this.#moves) return;
    this.#position = position;
    this.#showPlace();
    const frame = this.#ahead.at(position);
    if (frame) {
      this.#leading = true;
      this.#paint(position, frame, "");
      this.#cover(frame.pictures);
    }
    const move = ++this.#moves;
    this.#channel.ask({ kind: "go", to, by }, () => {
      this.#answered = move;
      this.hear();
    });
  }

  #showPlace() {
    const [position, count] = [this.#position, this.#count];
    Object.assign(this.#slider, { max: count, value: position });
    for (const [label, button] of Object.entries(this.#buttons)) {
      // A disabled button would lose the keyboard focus, so these only look spent.
      const end = label === "First" || label === "Back" ? 0 : count;
      button.classList.toggle("ml-spent", label === "Play" ? !count : position === end);
    }
  }

  /** @param {number} position @param {Frame} frame @param {string} details */
  #paint(position, { html, fold }, details) {
    fill(this.#counter, `Step ${position} of ${this.#count}`);
    fill(this.#step, html);
    shrinkToFit(this.#step);
    fill(this.#details, details);
    fill(this.#fold, `${details ? "▾" : "▸"} ${fold}`);
    setAttributes(this.#fold, { hidden: fold ? null : "", "aria-expanded": Boolean(details) });
  }

  /** @param {[string, HTMLImageElement][]} pictures */
  #cover(pictures) {
    this.#uncover(true);
    for (const [plot, image] of pictures) {
      this.#el.closest(".ml-lab")?.querySelector(`.${plot} img`)?.after(image);
      this.#covers.push(image);
    }
  }

  /** @param {boolean} atOnce Otherwise a cover stays until the picture under it is ready. */
  #uncover(atOnce) {
    const move = this.#moves;
    for (const cover of this.#covers) {
      const under = cover.previousElementSibling;
      const lift = () => move === this.#moves && cover.remove();
      if (atOnce || !(under instanceof HTMLImageElement)) cover.remove();
      else under.decode().then(lift, lift);
    }
    if (atOnce) this.#covers = [];
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const [focus] = event.composedPath();
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!by || modified || !(focus instanceof Element) || !this.#el.offsetParent) return;
    const isOurs =
      focus === document.body
        ? this.#el.closest("#rendered_cells .ml-gallery")
        : this.#el.closest(".ml-lab")?.contains(focus) && !focus.closest(OWN_ARROWS);
    const scrolls = /auto|scroll/.test(getComputedStyle(focus).overflowX);
    if (!isOurs || (scrolls && focus !== document.body && focus.scrollWidth > focus.clientWidth))
      return;
    consume(event);
    this.#go(null, by);
  }
}

/** @type {import("@anywidget/types").AnyWidget} */
export default {
  render({ model, el }) {
    const ending = new AbortController();
    const stepper = new Stepper(model, el, ending.signal);
    model.on("change:shown", () => stepper.hear());
    model.on("msg:custom", (message) => message.play && stepper.play());
    followClasses(model, el);
    stepper.hear();
    return () => ending.abort();
  },
};
