// A labelled box that grows with its text, and sends it on Enter or when it is left.
export function render({model, el}) {
  el.innerHTML = `<label class=reading for=text></label>
    <textarea id=text class=typed rows=2 maxlength=4000 spellcheck=false autocapitalize=off
      enterkeyhint=done aria-describedby=error></textarea>
    <p id=error class=hint role=alert></p>`
  const [label, box, error] = el.querySelectorAll("label, textarea, p")
  const send = () => { model.value = box.value }
  const show = () => { box.value = model.value }
  const warn = () => {
    error.textContent = model.error
    box.setAttribute("aria-invalid", Boolean(model.error))
  }
  box.addEventListener("change", send)
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return
    event.preventDefault()
    send()
  })
  label.textContent = model.label
  model.on("value", show)
  model.on("error", warn)
  show()
  warn()
}
