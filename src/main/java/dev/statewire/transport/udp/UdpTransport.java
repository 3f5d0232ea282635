package dev.statewire.transport.udp;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Sha256;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.TableTransport;
import dev.statewire.transport.udp.netcode.Netcode;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Links over one UDP port. While it is stopped, clients are denied. The port is the caller's to close. */
public final class UdpTransport extends TableTransport {
    private final DatagramPort port;
    private final @Nullable Address room;
    private final List<InetSocketAddress> publicAddresses;
    private final TokenIssuer issuer;

    /** Becomes the port's receiver at once, and denies clients until it is started. */
    public UdpTransport(DatagramPort port, UdpOptions options) {
        this.port = port;
        this.room = options.room;
        this.publicAddresses = options.publicAddresses;
        this.issuer = new TokenIssuer(options.key, options.protocolId, options.clock);
        port.listen(new Demultiplexer(port, options, links)::receive);
    }

    /** The one room that it serves; empty if it serves all. */
    public Optional<Address> room() {
        return Optional.ofNullable(room);
    }

    /** The port's own address. */
    public InetSocketAddress address() {
        return port.address();
    }

    /**
     * A connect token, for a caller who has been checked.
     *
     * @throws IllegalStateException while the transport is stopped
     * @throws IllegalArgumentException if the names, or the user data, do not fit in a token
     */
    public byte[] token(Grant grant) {
        LinkLimits limits = links.limits();
        if (limits == null) {
            throw new IllegalStateException("the real-time server is stopped");
        }
        String subject = grant.subject();
        // On one room's port the client id is the identity, so a subject must always give the same.
        long clientId = room == null || subject == null
                ? Netcode.randomLong()
                : Long.parseUnsignedLong(Sha256.hex(subject, 16), 16);
        byte[] userData = room == null ? new UserData(grant.address(), subject).bytes() : grant.userData();
        return issuer.issue(clientId, servers(grant.reachedAt()), limits.idleTimeout(), userData, grant.form());
    }

    private List<InetSocketAddress> servers(InetAddress reachedAt) {
        InetSocketAddress bound = port.address();
        if (!publicAddresses.isEmpty()) {
            return publicAddresses;
        }
        return List.of(
                bound.getAddress().isAnyLocalAddress() ? new InetSocketAddress(reachedAt, bound.getPort()) : bound);
    }

    /**
     * What a token is for.
     *
     * @param subject the identity of a raw room's member; null for one that the server assigns
     * @param userData for the port of one room, where it reaches the room as the connect message
     * @param reachedAt the address at which the caller reached this machine, used if the port is bound to all
     */
    public record Grant(
            Address address, @Nullable String subject, byte[] userData, TokenForm form, InetAddress reachedAt) {
        /** For a Statewire client on this machine, or on any if the port has a public address. */
        public static Grant of(Address address) {
            return new Grant(address, null, new byte[0], TokenForm.NETCODE, InetAddress.getLoopbackAddress());
        }
    }
}
