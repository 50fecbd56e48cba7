// Puts the parts of a frame on the screen: see frames.py. The page and a replay both use it.

function decode(_key, value) {
  if (typeof value?.bytes !== "string") return value
  const text = atob(value.bytes), bytes = new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  if (!value.shape) return new Float32Array(bytes.buffer)
  return Bokeh.require("core/util/ndarray").ndarray(bytes, {dtype: "uint8", shape: value.shape})
}

class Painter {
  constructor(root) {
    this.root = root
    this.plots = []
  }

  async paint(parts) {
    if (parts.board) await this.build(parts.board)
    const named = Object.entries(parts).map(([key, value]) => [...key.split("/"), value])
    // Words come last: Bokeh reads styles as it goes, which after new words costs a layout.
    for (const [, slot, name, value] of named.filter(([kind]) => kind === "plot"))
      this.plots[slot].model.document.get_model_by_name(name).setv(value)
    for (const [, slot, html] of named.filter(([kind]) => kind === "text"))
      this.root.querySelector(`[data-text="${slot}"]`).innerHTML = html
  }

  async build({html, figures}) {
    this.clear()
    const board = this.root.querySelector(".board")
    board.innerHTML = html
    const slots = board.querySelectorAll(".plot > div")
    const embedded = figures.map((figure, k) => Bokeh.embed.embed_item(figure, slots[k]))
    this.plots = (await Promise.all(embedded)).map((views) => views.roots[0])
  }

  clear() {
    for (const plot of this.plots.splice(0)) {
      const owner = plot.model.document
      plot.remove()
      owner.clear()
      const place = Bokeh.documents.indexOf(owner)
      if (place >= 0) Bokeh.documents.splice(place, 1)
    }
  }
}
