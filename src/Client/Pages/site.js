// Keeps the parts of a page that are marked data-live up to date, by fetching the page again each second.
"use strict";

function replace(region, fresh) {
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const name = focused && (focused.getAttribute("href") || focused.getAttribute("aria-label"));
  const scrolls = [...region.querySelectorAll(".scroll")].map(part => part.scrollTop);
  region.replaceWith(fresh);
  fresh.querySelectorAll(".scroll").forEach((part, index) => { part.scrollTop = scrolls[index] || 0; });

  // Someone who is using the keyboard stays on the link or button that they had reached.
  const same = name && [...fresh.querySelectorAll("a, button, .scroll")]
    .find(part => part.getAttribute("href") === name || part.getAttribute("aria-label") === name);
  if (same) {
    same.focus({ preventScroll: true });
  }
}

async function refresh() {
  const connection = document.getElementById("connection");
  try {
    const response = await fetch(location.pathname + location.search);
    if (!response.ok) {
      throw new Error(`the server answered ${response.status}`);
    }

    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const region of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(region.id);
      if (fresh && fresh.outerHTML !== region.outerHTML) {
        replace(region, fresh);
      }
    }

    connection.textContent = "";
  } catch (error) {
    connection.textContent = `Not up to date: ${error.message}`;
  }
}

// A part that was swapped between the press and the release of a button would lose the click.
let isPressed = false;
addEventListener("pointerdown", () => { isPressed = true; });
addEventListener("pointerup", () => { isPressed = false; });
addEventListener("pointercancel", () => { isPressed = false; });

(async () => {
  while (document.querySelector("[data-live]")) {
    await new Promise(resume => setTimeout(resume, 1000));
    if (!document.hidden && !isPressed) {
      await refresh();
    }
  }
})();
