{
  const foldAll = (open) => document.querySelectorAll("details").forEach((part) => (part.open = open));
  document.getElementById("unfold").onclick = () => foldAll(true);
  document.getElementById("fold").onclick = () => foldAll(false);
  document.getElementById("print").onclick = () => window.print();
  for (const link of document.querySelectorAll("nav .part")) {
    link.onclick = () => (document.querySelector(link.hash).open = true);
  }
}
