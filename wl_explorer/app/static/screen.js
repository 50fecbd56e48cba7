// The browser's half of widgets/screen.py. It follows painter.js and pointer.js.

export function render({model, el}) {
  el.innerHTML = `<div data-text="status"></div><div data-text="trouble"></div>
    <div class="board"><p>The data and the plots will appear here in a moment.</p></div>`
  const painter = new Painter(el), nextPicture = () => new Promise(requestAnimationFrame)
  let waiting = {}, receipt = false, painting = false

  // Frames that come while one is being drawn are merged, so a slow browser never falls behind.
  async function paint(parts) {
    waiting = parts.board ? parts : {...waiting, ...parts}
    if (painting) return
    painting = true
    while (Object.keys(waiting).length) {
      while (!el.isConnected) await nextPicture()
      const next = waiting
      waiting = {}
      const focused = el.querySelector("[data-action]:focus")?.dataset.action
      await painter.paint(next).catch(reportError)
      if (focused && !el.querySelector(":focus")) {  // its button was replaced
        const buttons = [...el.querySelectorAll("[data-action]:enabled")]
        ;(buttons.find((each) => each.dataset.action === focused) ?? buttons[0])?.focus()
      }
      await nextPicture()
      if (receipt) model.send_msg("drawn")
      receipt = false
    }
    painting = false
  }

  // In a notebook the first greeting may come before the kernel listens.
  const greet = () => model.send_msg("hello"), greeting = setInterval(greet, 3000)
  const receive = (text) => {
    clearInterval(greeting)
    const message = JSON.parse(text, decode)
    receipt ||= message.receipt
    paint(message.parts)
  }
  model.on("msg:custom", receive)
  model.on("message", () => receive(model.message))
  model.on("remove", () => {
    clearInterval(greeting)
    waiting = {}
    painter.clear()
  })
  listen(el, (message) => model.send_msg(message))
  paint(JSON.parse(model.first, decode))
  greet()
}
