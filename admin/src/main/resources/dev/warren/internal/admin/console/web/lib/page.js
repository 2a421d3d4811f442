// The life of one page: what it polls ends when the user leaves it.
import { notice } from '../parts/widgets.js';
import { h, render } from './dom.js';

const POLL_MILLIS = 2000;
const TYPING_MILLIS = 150;

/** A slow answer is asked for less often, so that an open tab never keeps a node busy. */
const REST_PER_WORK = 5;

export class Page {
  #lifetime = new AbortController();
  #pollers = [];
  #frame;

  constructor(outerSignal, query = {}, frame = null) {
    this.signal = AbortSignal.any([outerSignal, this.#lifetime.signal]);
    this.query = query;
    this.#frame = frame;
    document.addEventListener('visibilitychange', () => document.hidden || this.#pollAll(), { signal: this.signal });
  }

  close() {
    this.#lifetime.abort();
  }

  /** Loads everything again, as after a change. */
  refresh = () => {
    this.#pollAll();
    this.#frame?.refresh();
  };

  #pollAll() {
    this.#pollers.forEach((run) => run());
  }

  /** Runs the task now and then while the tab shows. Returns what runs it at once, dropping a run in progress. */
  poll(task, { every = POLL_MILLIS, onError = () => {} } = {}) {
    let timer;
    let attempt;
    const run = async () => {
      clearTimeout(timer);
      attempt?.abort();
      attempt = new AbortController();
      const signal = AbortSignal.any([this.signal, attempt.signal]);
      if (signal.aborted) return;
      const started = performance.now();
      try {
        await task(signal);
      } catch (error) {
        if (!signal.aborted) onError(error);
      }
      if (signal.aborted) return;
      timer = setTimeout(() => document.hidden || run(), Math.max(every, (performance.now() - started) * REST_PER_WORK));
    };
    this.#pollers.push(run);
    run();
    return run;
  }

  /** An element that keeps itself current. After a failure, the last picture stays, dimmed. It has `reload()`. */
  live(load, draw, every) {
    const problem = h('div', { role: 'alert' });
    const picture = h('div', { class: 'stack' }, h('p', { class: 'empty' }, 'Loading…'));
    const region = h('div', { class: 'live' }, problem, picture);
    let drawn = false;
    region.reload = this.poll(async (signal) => {
      const data = await load(signal);
      render(picture, draw(data));
      render(problem);
      picture.classList.remove('stale');
      drawn = true;
    }, {
      every,
      onError: (error) => {
        render(problem, notice('bad', error.message));
        picture.classList.add('stale');
        if (!drawn) render(picture);
      },
    });
    return region;
  }
}

/** Calls the action once the typing pauses, unless the signal has ended by then. */
export function afterTyping(action, signal) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => signal?.aborted || action(), TYPING_MILLIS);
  };
}
