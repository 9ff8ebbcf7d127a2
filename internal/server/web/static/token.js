// The read token. It is kept for this tab alone, and never in the address.

import { byId, fill, inputById } from "./dom.js";

const key = "read-token";

/** @type {Promise<void> | null} Shared by every request that waits for the answer. */
let asking = null;
let token = "";
try {
  token = sessionStorage.getItem(key) ?? "";
} catch {
  // Where storage is forbidden, the token lasts until the page is loaded again.
}

export const readToken = () => token;

/**
 * Resolves once there is another token to try.
 * @param {string} refused
 */
export async function replaceToken(refused) {
  if (token === refused) await (asking ??= ask().finally(() => (asking = null)));
}

async function ask() {
  const [form, field] = [byId("sign-in"), inputById("token")];
  fill(byId("token-reason"), token ? "The server refused that token." : "This server needs its read token.");
  form.hidden = false;
  field.focus();
  await new Promise((resolve) => {
    form.onsubmit = (event) => resolve(event.preventDefault());
  });
  token = field.value.trim();
  field.value = "";
  form.hidden = true;
  try {
    sessionStorage.setItem(key, token);
  } catch {
    // As above.
  }
}
