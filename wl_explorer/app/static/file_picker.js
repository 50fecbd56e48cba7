const PIECE = 2 ** 21

export function render({model, el}) {
  el.innerHTML = `<button></button><input type="file" hidden>`
  const [button, input] = el.children
  button.textContent = model.label
  button.onclick = () => input.click()
  input.onchange = async () => {
    const [file] = input.files
    if (!file) return
    const {name, size} = file
    for (let start = 0; start === 0 || (start < size && size <= model.limit); start += PIECE) {
      const data = await file.slice(start, size > model.limit ? 0 : start + PIECE).arrayBuffer()
      model.send_msg({name, size, start, data})
    }
    input.value = ""  // so that the same file, once mended, counts as new
  }
}
