import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { type EntityOf, useComponent, useEntities, usePlayer, useSeat } from 'statewire/react';
import type { Race } from './types/race.js';

const query = new URLSearchParams(location.search);

function Page() {
  const { player } = usePlayer<Race>(`${query.get('server')}/ws/race`, { name: query.get('name') ?? 'Runner' });
  const { client, state } = useSeat(player, { queue: { options: { steps: 1000 } } });
  const runners = useEntities(client, 'Player', 'Distance');
  return (
    <>
      <output>{state}</output>
      {runners.map((runner) => (
        <Runner key={runner.id} runner={runner} />
      ))}
      <button onClick={() => client?.request('Step', {})}>Step</button>
    </>
  );
}

function Runner({ runner }: { runner: EntityOf<Race, 'Player' | 'Distance'> }) {
  return (
    <p>
      {useComponent(runner, 'Player').name}: {useComponent(runner, 'Distance').steps}
    </p>
  );
}

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Page />
  </StrictMode>,
);
