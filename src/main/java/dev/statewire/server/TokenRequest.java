package dev.statewire.server;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.transport.udp.TokenForm;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The body of {@code POST /api/connect}. Its methods throw {@link IllegalArgumentException} for a wrong value. */
record TokenRequest(
        @Nullable String endpoint,
        @Nullable String room,
        @Nullable String form,
        @JsonProperty("user_data") byte @Nullable [] userData) {
    static TokenRequest read(byte[] body) throws IOException {
        return Objects.requireNonNullElse(
                Json.mapper().readValue(Text.decode(body), TokenRequest.class),
                new TokenRequest(null, null, null, null));
    }

    Address address() {
        return new Address(Objects.requireNonNullElse(endpoint, ""), room);
    }

    TokenForm tokenForm() {
        return switch (Objects.requireNonNullElse(form, "netcode").toLowerCase(Locale.ROOT)) {
            case "netcode" -> TokenForm.NETCODE;
            case "renet" -> TokenForm.RENET;
            default -> throw new IllegalArgumentException("form is netcode or renet, not " + Text.quoted(form));
        };
    }
}
