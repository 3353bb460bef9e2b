// The browser's half of file_form.py. It runs each time that a file or an option is chosen.
async function sendChoice(form, mostBytes) {
  const box = form.closest(".gl-file-form");
  const input = form.querySelector("input[type=file]");
  const status = form.querySelector("[role=status]");
  const answer = box.querySelector(".gl-answer");

  if (input.files.length > 0) {
    const file = input.files[0];
    // Read it now, since a browser will not read a file that was edited after it was chosen.
    form.chosen = { name: file.name, content: file.size <= mostBytes ? asBase64(file) : null };
    input.value = ""; // so that choosing the same file again counts as a change
  }
  const chosen = form.chosen;

  // Each choice has a ticket, and an answer shows only if it bears the latest. So an old answer
  // goes at once and stays away, whether the kernel is quick, busy or gone.
  const ticket = (form.ticket = String(Math.random()));
  function showWhatIsCurrent() {
    const answered = answer.querySelector("[data-ticket]")?.dataset.ticket === ticket;
    answer.style.display = answered ? "" : "none";
    status.style.display = answered ? "none" : "";
  }
  form.watcher?.disconnect();
  form.watcher = new MutationObserver(showWhatIsCurrent);
  form.watcher.observe(answer, { childList: true, subtree: true });
  showWhatIsCurrent();
  box.querySelector(".gl-forget").click();

  if (!chosen) {
    status.textContent = "Now choose a file.";
    return;
  }
  if (!chosen.content) {
    status.textContent =
      `${chosen.name} is larger than ${mostBytes / 1e6} MB, and was not sent. ` +
      "Put it beside your notebook, and read it in a cell with gl.read.";
    return;
  }
  status.textContent =
    `Sending ${chosen.name}… If this message stays, the kernel is busy or has stopped. ` +
    "Wait for it, or run the notebook again.";
  const content = await chosen.content;
  if (form.ticket !== ticket) return;
  if (content === null) {
    status.textContent = `The browser could not read ${chosen.name}. Choose it again.`;
    return;
  }

  const options = {};
  for (const menu of form.querySelectorAll("select")) options[menu.name] = menu.value;
  const mailbox = box.querySelector(".gl-mailbox input");
  mailbox.value = JSON.stringify({ ticket, name: chosen.name, options, content });
  mailbox.dispatchEvent(new Event("change", { bubbles: true }));
}

// A file's bytes as text, or null if they cannot be read.
function asBase64(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => resolve(null);
    reader.readAsDataURL(file);
  });
}
