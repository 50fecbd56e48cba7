export function render({model, el}) {
  el.innerHTML = `<div class="reading" aria-hidden="true"><span></span>: <b></b></div>
    <input type="range" aria-describedby="help"><p id="help"></p>`
  const [name, reading, input, help] = el.querySelectorAll("span, b, input, p")
  const show = () => {
    const {label, value, start, end, step, words} = model
    const digits = step < 1 ? Math.max(2, -Math.floor(Math.log10(step))) : 0
    name.textContent = input.ariaLabel = label
    Object.assign(input, {min: start, max: end, step, value})
    reading.textContent = input.ariaValueText = words[value] ?? value.toFixed(digits).replace("-", "−")
    help.textContent = model.description
  }
  input.oninput = () => { model.value = input.valueAsNumber }
  model.on(["label", "value", "start", "end", "step", "words"], show)
  show()
}
