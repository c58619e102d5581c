// Uploads, downloads, the choice of a reading and the width. The server checks all of it again.
const uploads = new Promise(resolve => Shiny.addCustomMessageHandler("uploads", resolve));

const tab = name => document.querySelector(`#tab [data-value="${name}"]`);

async function upload(field) {
  const status = document.getElementById(`${field.id}_status`);
  const [file] = field.files;
  document.getElementById(`${field.id}_remove`).hidden = !file;
  status.textContent = file ? "Uploading…" : "";
  Shiny.setInputValue(field.id, file ? "uploading" : "");
  if (!file) return;
  if (/^(outcomes|costs|parameters|population)_file$/.test(field.id)) tab("Files").click();
  const { address, most, tooLarge } = await uploads;
  try {
    if (file.size > most) throw new Error(tooLarge);
    const url = `${address}?name=${encodeURIComponent(file.name)}`;
    const response = await fetch(url, { method: "POST", body: file });
    const answer = await response.text();
    if (!response.ok) throw new Error(answer);
    if (field.files[0] !== file) return;
    status.textContent = "";
    Shiny.setInputValue(field.id, answer);
  } catch (error) {
    if (field.files[0] !== file) return;
    field.value = "";
    await upload(field);
    status.textContent = error.message;
  }
}

document.addEventListener("change", event => {
  if (event.target.matches("input[type=file]")) upload(event.target);
});

document.addEventListener("click", event => {
  const button = event.target.closest("button");
  if (button?.dataset.removes) {
    const field = document.getElementById(button.dataset.removes);
    field.value = "";
    field.focus();
    upload(field);
  } else if (button?.dataset.picks) {
    Shiny.setInputValue(button.dataset.picks, Number(button.value), { priority: "event" });
    button.closest("section").focus();
  } else if (button?.id === "analyse") {
    if (tab("Files").classList.contains("active")) tab("Summary").click();
    if (phone.matches) document.getElementById("messages").scrollIntoView();
  }
});

Shiny.addCustomMessageHandler("download", ({ address, name }) => {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
});

const phone = matchMedia("(max-width: 575px)");
const tellWidth = () => Shiny.setInputValue("is_phone", phone.matches);
phone.addEventListener("change", tellWidth);
uploads.then(tellWidth);
