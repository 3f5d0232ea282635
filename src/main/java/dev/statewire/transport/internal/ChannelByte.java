package dev.statewire.transport.internal;

import dev.statewire.endpoint.Channel;
import java.util.Arrays;

/** Channels on a link that has one stream: each message begins with its channel's id. */
public final class ChannelByte {
    private ChannelByte() {}

    public static byte[] prepend(Channel channel, byte[] bytes, int length) {
        byte[] message = new byte[length + 1];
        message[0] = (byte) channel.id();
        System.arraycopy(bytes, 0, message, 1, length);
        return message;
    }

    public static int channelOf(byte[] message) {
        return Byte.toUnsignedInt(message[0]);
    }

    public static byte[] bodyOf(byte[] message) {
        return Arrays.copyOfRange(message, 1, message.length);
    }
}
