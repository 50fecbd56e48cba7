// Plays a recording: frames as their changes, in JSON, gzip and base64. It follows painter.js.

const packed = Uint8Array.from(atob(document.getElementById("recording").text), (c) => c.charCodeAt())
const text = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))
const {seconds, changes} = JSON.parse(await new Response(text).text(), decode)
const frames = []
for (const change of changes) frames.push(change.board ? change : {...frames.at(-1), ...change})

const button = document.querySelector("button"), bar = document.querySelector("input")
const painter = new Painter(document.querySelector(".screen")), last = frames.length - 1
let shown = {}, painting = Promise.resolve(), timer = null

function show() {
  painting = painting.then(() => {
    const frame = frames[bar.value], before = frame.board === shown.board ? shown : {}
    shown = frame
    return painter.paint(Object.fromEntries(Object.entries(frame).filter(([k, v]) => v !== before[k])))
  })
  return painting
}

function pause() {
  clearInterval(timer)
  timer = null
  button.textContent = "Play"
}

function play() {
  const start = bar.valueAsNumber % last, began = performance.now()
  button.textContent = "Pause"
  timer = setInterval(() => {  // by the clock, so that a slow browser skips frames
    bar.value = start + Math.floor((performance.now() - began) / 1000 / seconds)
    if (bar.valueAsNumber === last) pause()
    show()
  }, 500 * seconds)
}

bar.max = last
button.onclick = () => timer ? pause() : play()
bar.oninput = () => { pause(); show() }
await show()
button.disabled = bar.disabled = !last
