export function render({model, el}) {
  el.setAttribute("role", model.tabs ? "tablist" : "group")
  const build = () => el.replaceChildren(...model.names.map(([textContent, value]) => {
    const button = Object.assign(document.createElement("button"), {textContent, value})
    if (model.tabs) button.setAttribute("role", "tab")
    button.onclick = () => { model.value = value }
    return button
  }))
  const mark = () => {
    for (const button of el.children) {
      button.setAttribute(model.tabs ? "aria-selected" : "aria-pressed", button.value === model.value)
    }
  }
  el.onkeydown = ({key, target}) => {
    ({ArrowLeft: target.previousSibling, ArrowRight: target.nextSibling})[key]?.focus()
  }
  model.on("names", () => { build(); mark() })
  model.on("value", mark)
  build()
  mark()
}
