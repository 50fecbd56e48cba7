export function render({model, el}) {
  el.innerHTML = `<dialog aria-labelledby="title"><div>
    <header><h2 id="title"></h2><button aria-label="close">×</button></header></div></dialog>`
  const dialog = el.firstChild
  dialog.firstChild.append(model.get_child("content"))
  el.querySelector("button").onclick = () => dialog.close()
  dialog.onclick = ({target}) => { if (target === dialog) dialog.close() }  // on the backdrop
  dialog.onclose = () => { model.open = dialog.open }
  model.on(["open", "title"], () => {
    el.querySelector("h2").textContent = model.title
    if (model.open !== dialog.open) model.open ? dialog.showModal() : dialog.close()
  })
}
