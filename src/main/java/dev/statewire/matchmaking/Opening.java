package dev.statewire.matchmaking;

import java.time.Duration;
import java.util.Map;

/**
 * Seats that a running room has {@linkplain Match#askFor asked} to have filled.
 *
 * @param properties those of one of its players
 */
public record Opening(int seats, double rating, Map<String, String> properties, Duration waited) {}
