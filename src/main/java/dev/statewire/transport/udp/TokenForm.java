package dev.statewire.transport.udp;

/** The two layouts of a connect token. Each library refuses the other's. */
public enum TokenForm {
    /** The standard's 2048 bytes, as the C library reads them. */
    NETCODE,
    /** What renet's {@code ConnectToken::read} takes. */
    RENET
}
