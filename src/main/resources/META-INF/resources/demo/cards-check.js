// Repeats the server's shuffle from its revealed seed, and holds the round against it.
import { revealedStream } from '../statewire/statewire.min.js';

const DECK_SIZE = 52;
const HAND_SIZE = 5;

/**
 * Rejects if the seed is not the promised one, or if a card was not dealt to the place that had it.
 * @param {{ hash: string, seed: string }} commitment
 * @param {number} places
 * @param {{ place: number, card: number }[]} seen the cards that were played, and those in our own hand
 * @returns {Promise<number[][]>} each place's hand
 */
export async function checkDeal(commitment, places, seen) {
  const stream = await revealedStream(commitment);
  const deck = await stream.shuffle([...Array(DECK_SIZE).keys()]);
  const hands = Array.from({ length: places }, (_, place) => deck.slice(place * HAND_SIZE, (place + 1) * HAND_SIZE));
  if (!seen.every(({ place, card }) => hands[place]?.includes(card))) {
    throw new Error('A card did not come from the promised shuffle');
  }
  return hands;
}
