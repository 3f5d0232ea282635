// The endpoint of the React samples, as `dev.statewire.endpoint.TypeScript` would write it.
export interface Tag {
  version: 1;
  codec: 'json';
  connect: undefined;
  send: { Move: { stamp: { tick: number; number: number }; dx: number } };
  on: { Tagged: { who: string } };
  request: {};
  answer: { Ready: { message: { round: number }; reply: boolean } };
  components: { Position: { x: number; y: number }; Score: { points: number } };
  options: { map: string };
  listing: { map: string };
}
