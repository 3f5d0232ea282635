package dev.statewire.transport;

import java.time.Duration;

/**
 * What each link of a transport keeps to.
 *
 * @param maxBytes the longest payload, each way
 * @param idleTimeout the silence after which the link is dead; links keep a quiet peer talking by themselves
 * @param budget pays for payloads that have arrived in part
 */
public record LinkLimits(int maxBytes, Duration idleTimeout, ByteBudget budget) {}
