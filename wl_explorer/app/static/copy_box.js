export function render({model, el}) {
  el.innerHTML = `<button class="main"></button> <span aria-live="polite"></span>
    <textarea readonly spellcheck="false"></textarea>`
  const [button, said, box] = el.children
  button.textContent = model.label
  box.ariaLabel = `Text for “${model.label}”`
  button.onclick = async () => {  // browsers offer their clipboard only to secure pages
    box.select()
    const copied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false)
    said.textContent = copied || document.execCommand("copy") ? "Copied." : "Press Ctrl-C."
  }
  const show = () => {
    box.value = (model.is_query ? `${location.origin}${location.pathname}?` : "") + model.text
    box.rows = model.is_query ? 3 : Math.min(model.text.split("\n").length, 10)
    said.textContent = ""
    el.hidden = !model.text
  }
  model.on("text", show)
  show()
}
