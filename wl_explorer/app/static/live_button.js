export function render({model, el}) {
  const button = el.appendChild(document.createElement("button"))
  const show = () => Object.assign(button, {textContent: model.label, disabled: model.disabled})
  button.onclick = () => model.send_msg("pressed")
  model.on(["label", "disabled"], show)
  show()
}
