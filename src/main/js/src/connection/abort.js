/**
 * Calls the listener when the signal is aborted, or at once if it has been.
 * @param {AbortSignal | undefined} signal
 * @param {() => unknown} listener
 * @returns {() => void} stops listening
 */
export function onAbort(signal, listener) {
  if (signal?.aborted) listener();
  else signal?.addEventListener('abort', listener, { once: true });
  return () => signal?.removeEventListener('abort', listener);
}
