package dev.statewire.transport;

import java.time.Duration;

/**
 * How a link is doing. The rates are averages since they were last asked for, over half a second at least.
 *
 * @param roundTrip zero until it has been measured
 * @param loss the recent share of sent packets that were lost; 0 on a transport that hides it
 */
public record LinkStats(Duration roundTrip, double loss, double sentBytesPerSecond, double receivedBytesPerSecond) {}
