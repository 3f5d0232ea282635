import { usePlayer, useSeat } from 'statewire/react';
import { Match } from './Match';
import type { Coins } from './types/coins';

// Vite serves the page while you work on it, and the game's own server afterwards.
const SERVER = import.meta.env.DEV ? 'http://localhost:8080' : '';

export function App() {
  // With sessionStorage each tab is a guest of its own, so that you can play against yourself.
  const { player, name, error } = usePlayer<Coins>(`${SERVER}/ws/coins`, { storage: sessionStorage });
  const seat = useSeat(player);

  if (error) return <p>{error.message}</p>;
  if (seat.state === 'connecting') return <p>Connecting…</p>;
  if (seat.state === 'queued') return <p>Waiting for a rival…</p>;
  if (seat.client && seat.state !== 'closed') {
    return (
      <>
        <Match client={seat.client} />
        <button onClick={seat.leave}>Leave</button> {seat.state === 'reconnecting' && 'Reconnecting…'}
      </>
    );
  }
  return (
    <p>
      <button onClick={() => seat.queue()}>Play as {name}</button> {seat.error?.message}
    </p>
  );
}
