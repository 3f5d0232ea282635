package dev.statewire.server;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** The settings under {@code statewire.udp}. */
@ConfigMapping(prefix = "statewire.udp")
public interface UdpSettings {
    /** The port that serves every room. It is off when unset; 0 takes any. */
    OptionalInt port();

    /** The HTTP host when unset. */
    Optional<String> host();

    /** Each a host, or a host and a port, at which clients reach that port. */
    Optional<List<String>> publicAddress();

    /** What one connection sends at once. */
    @WithDefault("60000")
    int passBytes();

    /** By endpoint, a port for one raw room. */
    Map<String, Raw> raw();

    /** The port of one raw room. */
    interface Raw {
        int port();

        @WithDefault("lobby")
        String room();

        /** An unsigned number, decimal or with {@code 0x}. */
        String protocolId();

        /** 32 bytes in hexadecimal or base64; random when unset. */
        Optional<String> key();

        @WithDefault("false")
        boolean unsecure();

        /** As for the shared port, whose hosts it takes when unset. */
        Optional<List<String>> publicAddress();

        @WithDefault("1024")
        int maxClients();
    }
}
