package dev.statewire.endpoint;

/**
 * The one message type of a {@linkplain Endpoint#raw raw endpoint}.
 *
 * @param channel the id of one of the endpoint's channels in that direction
 * @param data not copied, so leave it as it is once it is sent
 */
public record Bytes(int channel, byte[] data) {}
