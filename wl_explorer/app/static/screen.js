// The browser's half of widgets/screen.py. It follows painter.js.

export function render({model, el}) {
  el.innerHTML = `<div data-text="status"></div><div data-text="trouble"></div>
    <div class="board"><p>The data and the plots will appear here in a moment.</p></div>`
  const painter = new Painter(el)
  const attached = async () => { while (!el.isConnected) await new Promise(requestAnimationFrame) }
  const paint = (parts) => attached().then(() => painter.paint(parts)).catch(reportError)
  let painting = paint(JSON.parse(model.first, decode))

  // In a notebook the first greeting may come before the kernel listens.
  const greet = () => model.send_msg(0), greeting = setInterval(greet, 3000)
  model.on("msg:custom", (text) => {
    clearInterval(greeting)
    const {number, parts} = JSON.parse(text, decode)
    painting = painting.then(() => paint(parts))
    painting.then(() => requestAnimationFrame(() => model.send_msg(number)))
  })
  model.on("remove", () => {
    clearInterval(greeting)
    painting.then(() => painter.clear())
  })
  greet()
}
