// Tells Python of presses on a screen's buttons, and of strokes on a plot that may be drawn on.
// A stroke is a list of [across, down], each from 0 to 1. Python knows what it means.

function listen(root, send) {
  root.addEventListener("click", ({target}) => {
    const button = target.closest("[data-action]")
    if (button) send({action: button.dataset.action})
  })
  root.addEventListener("pointerdown", (down) => {
    const plot = down.target.closest(".drawn-on > div")
    if (!plot || down.button || !down.isPrimary) return
    const box = plot.getBoundingClientRect(), stroke = [], over = new AbortController()
    const trail = document.body.appendChild(document.createElement("div"))
    const within = (share) => Math.min(Math.max(share, 0), 1)
    const add = ({clientX, clientY, isPrimary}) => {
      if (!isPrimary || stroke.length >= 1000) return
      stroke.push([within((clientX - box.x) / box.width), within((clientY - box.y) / box.height)])
      const path = stroke.map(([x, y]) => [x * box.width, y * box.height]).join(" ")
      trail.innerHTML = `<svg style="position: fixed; left: ${box.x}px; top: ${box.y}px;
        width: ${box.width}px; height: ${box.height}px; pointer-events: none"><polyline
        points="${path}" fill="none" stroke="#E69F00" stroke-width="6" stroke-linecap="round"
        stroke-linejoin="round" opacity="0.8"/></svg>`
    }
    const end = ({type, isPrimary}) => {
      if (!isPrimary) return
      over.abort()
      trail.remove()
      if (type === "pointerup") send({stroke})
    }
    const options = {capture: true, signal: over.signal}
    addEventListener("pointermove", add, options)
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, end, options)
    add(down)
  }, true)
}

