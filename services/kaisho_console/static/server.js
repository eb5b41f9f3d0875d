// Asking the console's own server.

export async function ask(name, query = {}, key = "") {
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  const response = await fetch(`api/${name}?${new URLSearchParams(query)}`, { headers }).catch(() => {
    throw new Error("The console's server does not answer.");
  });
  const body = await response.json();
  if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status });
  return body;
}

// One at a time, so that a slow venue is not asked ever faster; and not at all while nobody is looking.
export async function repeat(seconds, work) {
  for (let first = true; ; first = false) {
    if (first || !document.hidden) await work();
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  }
}
