const PAUSE = 250;

/** Tells the kernel when a slider has stood still for a moment. See sliders.py. */
export default {
  /** @param {{model: import("@anywidget/types").AnyModel}} context */
  render({ model }) {
    let timer = 0;
    const wait = () => {
      const gesture = { kind: "pause", moves: model.get("moves") };
      clearTimeout(timer);
      timer = setTimeout(() => model.send({ ticket: null, gesture }), PAUSE);
    };
    model.on("change:moves", wait);
    return () => model.off("change:moves", wait);
  },
};
