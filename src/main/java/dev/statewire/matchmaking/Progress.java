package dev.statewire.matchmaking;

/**
 * What a waiting player is told about once a second.
 *
 * @param leftMs until the time limit
 * @param waiting the players in the queue whose options match, this one included
 * @param tolerance how far from the player's rating the usual rule now looks
 * @param partyMissing how many of its party have yet to come, or are reconnecting
 */
public record Progress(long waitedMs, long leftMs, int waiting, double tolerance, int partyMissing)
        implements QueueProtocol.Down {}
