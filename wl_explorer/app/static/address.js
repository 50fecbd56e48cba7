export function render({model}) {
  const style = document.head.appendChild(document.createElement("style"))
  const restyle = () => { style.textContent = `:root { ${model.variables} }` }
  let timer  // browsers limit how often the address may change, and a drag would pass that
  const address = () => {
    clearTimeout(timer)
    timer = setTimeout(() => history.replaceState(null, "", `?${model.query}`), 200)
  }
  model.on("variables", restyle)
  model.on("query", address)
  restyle()
  address()
}
