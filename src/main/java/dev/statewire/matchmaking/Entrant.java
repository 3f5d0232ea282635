package dev.statewire.matchmaking;

import java.util.Map;

/**
 * One player in a queue or a match.
 *
 * @param id as {@link dev.statewire.room.Member#id} gives it
 * @param properties as the client sent them
 */
public record Entrant(String id, String name, double rating, Map<String, String> properties) {}
